import { mustBe } from "@tendril/core/internal";
import { IndexedDbConnection } from "./stores/indexeddb-connection.js";
import { createStore, type Store } from "./stores/store.js";

/**
 * A store in the IndexedDB database of this name, which is made if need be. Tabs and workers that
 * use one name see each other's saved changes. Nothing is opened until `persist` is called.
 *
 * @param name - The name of a database that holds nothing else.
 * @example
 * ```ts
 * const saved = await persist({ tasks }, indexedDbStore("planner"));
 * ```
 */
export function indexedDbStore(name: string): Store {
  if (typeof name !== "string") {
    throw new TypeError(mustBe("indexedDbStore", "name", "a string", name));
  }
  return createStore((onNews) => new IndexedDbConnection(name, onNews));
}
