// What the packages that fill tables from outside need to know. It is not a public promise.

// This puts the whole package in one chunk. V8 treats a constant from another file as a variable.
import "./index.js";
import type { KeyStrategy } from "./keys/keying.js";
import type { HashSet } from "./tables/hash-set.js";
import type { HashTable } from "./tables/hash-table.js";
import { tableOrSetBehind } from "./tables/readonly-table.js";

/** The `keys` option that a table or set was made with. With none, its keys compare as in `Map`. */
export function keyStrategyOf<K, V>(
  source: HashTable<K, V> | HashSet<K>,
): KeyStrategy<K> | undefined {
  return tableOrSetBehind<K>(source)?.keying?.strategy;
}
