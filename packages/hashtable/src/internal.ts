// What the packages that fill tables from outside need to know. It is not a public promise.
import { type HashSet, strategiesOfSets } from "./hash-set.js";
import type { HashTable } from "./hash-table.js";
import type { KeyStrategy } from "./keys/keying.js";
import { tableBehind } from "./readonly-table.js";

/** The `keys` option that a table or set was made with. With none, its keys compare as in `Map`. */
export function keyStrategyOf<K, V>(
  source: HashTable<K, V> | HashSet<K>,
): KeyStrategy<K> | undefined {
  const table = tableBehind(source as HashTable<K, V>);
  return table ? table.keying?.strategy : (strategiesOfSets.get(source) as KeyStrategy<K>);
}
