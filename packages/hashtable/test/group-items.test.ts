import { signal } from "@tendril/core";
import { byValue, HashTable, ignoreCase } from "@tendril/hashtable";
import fc from "fast-check";
import { expect, test, vi } from "vitest";
import { abandon, throwing } from "#testing/failure";
import { watch } from "#testing/watch";

const itself = (item) => item;

test("groups as a Map would, in order of first appearance", () => {
  const key = fc.constantFrom(0, -0, 1, 2, "1", NaN, undefined, null, {});
  const property = (keys) => {
    const model = new Map();
    for (const [index, key] of keys.entries()) model.set(key, [...(model.get(key) ?? []), index]);
    expect([...HashTable.groupBy(keys.keys(), (index) => keys[index])]).toEqual([...model]);
  };
  fc.assert(fc.property(fc.array(key), property));
});

test("calls keyOf once for each item, with its index", () => {
  const keyOf = vi.fn();
  HashTable.groupBy("a🌱", keyOf);
  expect(keyOf.mock.calls).toEqual([
    ["a", 0],
    ["🌱", 1],
  ]);
});

test("takes a table's options", () => {
  const equals = (a, b) => a.length === b.length;
  const groups = HashTable.groupBy("AbaB", itself, { keys: ignoreCase, equals });
  expect([...groups.set("a", ["x", "y"])]).toEqual([
    ["A", ["A", "a"]],
    ["b", ["b", "B"]],
  ]);
  expect(HashTable.groupBy([1, 2, 3], (n) => [n % 2], { keys: byValue }).get([1])).toEqual([1, 3]);
});

test("subscribes to what keyOf reads, and not to the table that it makes", () => {
  const divisor = signal(2);
  const made = watch(() => HashTable.groupBy([1, 2, 3], (n) => n % divisor.get()));
  made[0].clear();
  divisor.set(3);
  expect(made.map(({ size }) => size)).toEqual([0, 3]);
});

test("keeps its groups when the transaction that made it fails", () => {
  let groups;
  abandon(() => {
    groups = HashTable.groupBy("aa", itself);
  });
  expect([...groups]).toEqual([["a", ["a", "a"]]]);
});

test("closes the iterator when keyOf throws", () => {
  const items = (function* () {
    yield* "ab";
  })();
  expect(() => HashTable.groupBy(items, throwing("failed"))).toThrow("failed");
  expect(items.next().done).toBe(true);
});

test.each([
  [null, itself, "items must be iterable, got null"],
  [[], "id", 'keyOf must be a function, got "id"'],
])("refuses the arguments %j and %j", (items, keyOf, message) => {
  expect(() => HashTable.groupBy(items, keyOf, { name: "shops" })).toThrow(
    new TypeError(`HashTable "shops": ${message}`),
  );
});
