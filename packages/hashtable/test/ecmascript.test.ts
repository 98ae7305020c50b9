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

test("a set-like's size is converted and judged before its has is read", () => {
  const steps = [];
  const other = {
    size: { valueOf: () => steps.push("size") },
    get has() {
      steps.push("has");
      return Boolean;
    },
    keys: Array,
  };
  expect(new HashSet([1]).isSubsetOf(other)).toBe(true);
  expect(steps).toEqual(["size", "has"]);
  expect(() => new HashSet().union({ size: -1 })).toThrow(RangeError);
});

test("a set-like's size may not be a boxed bigint or a symbol", () => {
  const isSubset = (size) => new HashSet([1]).isSubsetOf({ size, has: Boolean, keys: Array });
  expect(() => isSubset(Object(1n))).toThrow(TypeError);
  expect(() => isSubset(Symbol())).toThrow("HashSet: other must be a set-like");
});

test.each([
  ["union", [2, 3, 4]],
  ["symmetricDifference", [2, 4]],
])("%s copies this set after it has the other's next, and before it calls it", (method, result) => {
  const set = new HashSet([1]);
  const members = [3, 4].values();
  const iterator = {
    get next() {
      set.add(3);
      return () => set.add(5) && members.next();
    },
  };
  const keys = () => set.add(2).delete(1) && iterator;
  expect([...set[method]({ size: 2, has: Boolean, keys })]).toEqual(result);
});

test.each([
  ["isSupersetOf", [1, 9], false, 1],
  ["isSupersetOf", [1, 2], true, 0],
  ["isDisjointFrom", [9, 1], false, 1],
  ["isDisjointFrom", [8, 9], true, 0],
])("%s %j closes the other's iterator only if it leaves early", (method, values, answer, count) => {
  const members = values.values();
  const iterator = {
    closings: 0,
    next: () => members.next(),
    return() {
      this.closings++;
      return {};
    },
  };
  expect(new HashSet([1, 2, 3])[method]({ size: 2, has: Boolean, keys: () => iterator })).toBe(
    answer,
  );
  expect(iterator.closings).toBe(count);
});

test.each([
  [[1], "an array"],
  [undefined, "undefined"],
])("a set-like's keys must give an iterator, not %j", (result, described) => {
  expect(() => new HashSet([1]).union({ size: 1, has: Boolean, keys: () => result })).toThrow(
    new TypeError(`HashSet: the result of other's keys must be an iterator, got ${described}`),
  );
});

test("a set's methods do not go through what a subclass overrides", () => {
  class Masked extends HashSet {
    get size() {
      return 0;
    }
    has() {
      return false;
    }
    values() {
      return [].values();
    }
  }
  const answersOf = (set) => {
    const visited = [];
    set.forEach((value) => void visited.push(value));
    const algebra = [new Set([2]), new Set([3, 2, 4])].map((other) => [
      [...set.union(other)],
      [...set.intersection(other)],
      [...set.difference(other)],
      [...set.symmetricDifference(other)],
      [set.isSubsetOf(other), set.isSupersetOf(other), set.isDisjointFrom(other)],
    ]);
    return [visited, [...set], [...set.keys()], algebra];
  };
  expect(answersOf(new Masked([1, 2]))).toEqual(answersOf(new HashSet([1, 2])));
});

test("unlike Map's and Set's, a constructor does not call a subclass's set or add", () => {
  class Doubled extends HashTable {
    set(key, value) {
      return super.set(key, value * 2);
    }
  }
  class Negated extends HashSet {
    add(value) {
      return super.add(-value);
    }
  }
  expect([...new Doubled([["a", 1]]).set("b", 1).values()]).toEqual([1, 2]);
  expect([...new Negated([1]).add(2)]).toEqual([1, -2]);
});
