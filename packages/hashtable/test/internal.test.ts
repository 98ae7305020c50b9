import { byValue, HashSet, HashTable, ignoreCase } from "@tendril/hashtable";
import { keyStrategyOf } from "@tendril/hashtable/internal";
import { expect, test } from "vitest";

test("gives the strategy that a table or set was made with", () => {
  expect(keyStrategyOf(new HashTable(null, { keys: byValue }))).toBe(byValue);
  expect(keyStrategyOf(new HashSet(null, { keys: ignoreCase }))).toBe(ignoreCase);
});

test("gives no strategy where keys compare as in Map", () => {
  expect(keyStrategyOf(new HashTable())).toBeUndefined();
  expect(keyStrategyOf(new HashSet())).toBeUndefined();
});
