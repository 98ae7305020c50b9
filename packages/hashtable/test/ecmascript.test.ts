import { HashSet, HashTable } from "@tendril/hashtable";
import { expect, test } from "vitest";

// The corners of ECMAScript's Map and Set that a comparison on ordinary data does not reach.

test("an entry may be any object, a function too", () => {
  const entries = [Object.assign(() => {}, ["a", 1]), { 0: "b", 1: 2 }];
  expect([...new HashTable(entries)]).toEqual([...new Map(entries)]);
});

test("a bad entry closes the iterator that gave it", () => {
  const entries = (function* () {
    yield* [5, ["a", 1]];
  })();
  expect(() => new HashTable(entries)).toThrow(TypeError);
  expect(entries.next().done).toBe(true);
});

test.each(["union", "intersection", "difference", "isSubsetOf", "isDisjointFrom"])(
  "%s reads size, has and keys once each, in that order",
  (method) => {
    const reads = [];
    const plain = { size: 3, has: (value) => value > 0, keys: () => [1, 2, 3].values() };
    const other = new Proxy(plain, { get: (target, name) => reads.push(name) && target[name] });
    new HashSet([1, 2])[method](other);
    expect(reads).toEqual(["size", "has", "keys"]);
  },
);

test("a set-like's size may be a string or Infinity, but not a bigint", () => {
  const isSubset = (size) => new HashSet([1]).isSubsetOf({ size, has: Boolean, keys: Array });
  expect(["1", Infinity, 0.9].map(isSubset)).toEqual([true, true, false]);
  expect(() => isSubset(1n)).toThrow(TypeError);
});

test("intersection follows what the other's has does to this set", () => {
  const set = new HashSet([1, 2]);
  const has = () => Boolean(set.add(3).delete(2) || set);
  expect([...set.intersection({ size: 9, has, keys: Array })]).toEqual([1, 3]);
});
