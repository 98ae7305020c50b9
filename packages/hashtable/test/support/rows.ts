import { HashTable } from "@tendril/hashtable";
import { range } from "#testing/range";

/** A table with an object's fields as its entries. */
export const tableOf = (fields, options) => new HashTable(Object.entries(fields), options);

/** A table whose keys count from 0. */
export const numbered = (length, make = (index) => index) =>
  new HashTable(range(length, (index) => [index, make(index)]));

/** A table's contents, in a form that compares equal in any order. */
export const contents = (table) => Object.fromEntries(table);

/** A table's keys in order, as one string. */
export const order = (table) => [...table.keys()].join("");

/** `run`, with a count of its calls. Unlike a mock, it does not keep their arguments alive. */
export function counted(run) {
  const wrapper = (...args) => {
    wrapper.calls++;
    return run(...args);
  };
  wrapper.calls = 0;
  return wrapper;
}
