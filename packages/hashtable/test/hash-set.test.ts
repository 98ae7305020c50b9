import { batch } from "@tendril/core";
import { byValue, HashSet, HashTable, ignoreCase } from "@tendril/hashtable";
import fc from "fast-check";
import { describe, expect, test, vi } from "vitest";
import { abandon } from "#testing/failure";
import { range } from "#testing/range";
import { watch } from "#testing/watch";
import { listen } from "./support/listen.js";
import { counted } from "./support/rows.js";
import { strategies } from "./support/strategies.js";

const caseless = (...values) => new HashSet(values, { keys: ignoreCase });

test("keeps the first spelling, and gives it as both key and value", () => {
  const set = caseless("Ann", "ANN").add("ann").add("Bo");
  expect([[...set], [...set.keys()], set.toJSON()]).toEqual(range(3, () => ["Ann", "Bo"]));
  expect([...set.entries()][0]).toEqual(["Ann", "Ann"]);
  expect([...new HashSet([-0, Number.NaN, Number.NaN]).entries()].flat()).toEqual([
    0,
    0,
    Number.NaN,
    Number.NaN,
  ]);
});

test("gives forEach the value twice, the set and a this", () => {
  const [set, callback, self] = [new HashSet(["a"]), vi.fn(), {}];
  set.forEach(callback, self);
  expect(callback).toHaveBeenCalledExactlyOnceWith("a", "a", set);
  expect(callback.mock.contexts[0]).toBe(self);
});

test("reports changes whose key and value are the same", () => {
  const set = caseless("a", "b");
  const lists = listen(set);
  batch(() => set.add("c").add("B").delete("A"));
  expect(lists).toEqual([
    [
      { type: "add", key: "c", value: "c" },
      { type: "delete", key: "a", previous: "a" },
    ],
  ]);
});

test("does not subscribe its writers", () => {
  const set = new HashSet();
  const seen = watch(() => set.add(1).delete(2));
  set.add(2).delete(1);
  expect(seen).toHaveLength(1);
});

describe("algebra", () => {
  const outside = (these, those) => these.filter((id) => !those.includes(id));
  const inside = (these, those) => these.filter((id) => those.includes(id));
  // The orders are those that ECMAScript gives.
  const expected = (a, b) => ({
    union: [...a, ...outside(b, a)],
    intersection: a.length <= b.length ? inside(a, b) : inside(b, a),
    difference: outside(a, b),
    symmetricDifference: [...outside(a, b), ...outside(b, a)],
    isSubsetOf: outside(a, b).length === 0,
    isSupersetOf: outside(b, a).length === 0,
    isDisjointFrom: inside(a, b).length === 0,
  });
  const operands = [
    (values) => new Set(values),
    (values) => new Map(values.map((value) => [value, 0])),
    (values) => new HashSet(values),
    (values, keys) => new HashSet(values, { keys }),
    (values, keys) =>
      new HashTable(
        values.map((value) => [value, 0]),
        { keys },
      ),
    (values) => ({
      size: values.length,
      has: (value) => values.includes(value),
      keys() {
        const iterator = values.values();
        return { next: () => iterator.next() };
      },
    }),
  ];

  test.each(strategies)("with $name agrees with arrays, for any set-like", ({ keys, spell }) => {
    const ids = fc.uniqueArray(fc.nat(7), { maxLength: 6 });
    fc.assert(
      fc.property(ids, ids, fc.constantFrom(...operands), (a, b, operandOf) => {
        const mine = (id) => spell(id, false);
        const theirs = (id) => spell(id, keys !== undefined);
        const set = new HashSet(a.map(mine), { keys });
        for (const [method, answer] of Object.entries(expected(a, b))) {
          const result = set[method](operandOf(b.map(theirs), keys));
          if (typeof answer === "boolean") {
            expect(result).toBe(answer);
          } else {
            expect(result).toBeInstanceOf(HashSet);
            expect([...result]).toEqual(answer.map((id) => (a.includes(id) ? mine : theirs)(id)));
            expect(answer.every((id) => result.has(spell(id, true)))).toBe(true);
          }
        }
        expect([...set]).toEqual(a.map(mine));
      }),
    );
  });

  test("compares by this set's strategy, not the other's", () => {
    expect(new HashSet(["a"]).isSubsetOf(caseless("A"))).toBe(false);
    expect(caseless("a").isSupersetOf(new Set(["a", "A"]))).toBe(true);
    expect(caseless("a").symmetricDifference(new Set(["a", "A"])).size).toBe(0);
  });

  test("visits only the smaller of two sets with one strategy", () => {
    const keys = { hash: counted(byValue.hash), equals: byValue.equals };
    const [large, small] = [new HashSet(range(1000), { keys }), new HashSet([1, -1], { keys })];
    keys.hash.calls = 0;
    for (const method of ["intersection", "isDisjointFrom", "isSubsetOf", "isSupersetOf"]) {
      large[method](small);
      small[method](large);
    }
    expect(keys.hash.calls).toBeLessThan(20);
  });

  test("subscribes to both sets", () => {
    const [a, b] = [new HashSet([1, 2]), new HashSet([2])];
    const seen = watch(() => [...a.intersection(b)].join(""));
    b.add(1);
    a.delete(2);
    expect(seen).toEqual(["2", "12", "1"]);
  });

  test("gives results that a failed transaction does not empty", () => {
    let results;
    abandon(() => {
      const set = new HashSet([1, 2]);
      results = [set.difference(new Set([2])), set.symmetricDifference(new Set([2, 3]))];
    });
    expect(results.map((set) => [...set])).toEqual([[1], [1, 3]]);
  });

  test.each(Object.keys(expected([], [])))("%s refuses what is not a set-like", (method) => {
    for (const other of [null, undefined, "ab", [1], { size: 1, has() {} }]) {
      expect(() => new HashSet([1], { name: "s" })[method](other)).toThrow(
        /^HashSet "s": other must be a set-like/,
      );
    }
    expect(() => new HashSet()[method]({ size: -1, has() {}, keys() {} })).toThrow(RangeError);
  });
});

test.each([
  [() => new HashSet(5), "HashSet: values must be iterable, got 5"],
  [() => new HashSet([], { keys: 5 }), "HashSet: keys must be an object with hash and equals"],
  [() => new HashSet().forEach(5), "HashSet: callback must be a function, got 5"],
  [() => new HashSet().onChange(), "HashSet: listener must be a function, got undefined"],
])("refuses a bad argument with a TypeError (%#)", (attempt, message) => {
  expect(attempt).toThrow(TypeError);
  expect(attempt).toThrow(message);
});
