// Loaded before the app, to make its live board wrong.
import { HashTable } from "@tendril/hashtable";

HashTable.prototype.delete = () => false;
