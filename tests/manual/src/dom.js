// Loaded before a sample that renders, to give it a document.
import { GlobalRegistrator } from "@happy-dom/global-registrator";

GlobalRegistrator.register();
