import { CacheTable } from "@tendril/hashtable";

/** A cache of these letters and their capitals, and what its `onEvict` has heard. */
export function cacheOf(letters, options) {
  const evicted = [];
  const onEvict = (_value, key, reason) => evicted.push(`${key} ${reason}`);
  const entries = [...letters].map((letter) => [letter, letter.toUpperCase()]);
  return { cache: new CacheTable(entries, { onEvict, ...options }), evicted };
}

export const keysOf = (table) => [...table.keys()].join("");
