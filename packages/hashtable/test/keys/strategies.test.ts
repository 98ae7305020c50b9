import { runInNewContext } from "node:vm";
import {
  byFields,
  byIdentity,
  byValue,
  HashSet,
  HashTable,
  hashOf,
  ignoreCase,
} from "@tendril/hashtable";
import fc from "fast-check";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { range } from "#testing/range";
import { counted } from "../support/rows.js";

/** Whether a set takes two keys for one. */
const areOne = (keys, a, b) => new HashSet([a, b], { keys }).size === 1;
const nest = (depth, wrap) => range(depth).reduce(wrap, 0);

class Point {
  constructor(x, y) {
    this.x = x;
    this.y = y;
  }
}

describe("byValue", () => {
  const [symbol, point] = [Symbol("field"), new Point(1, 2)];

  test.each([
    ["[0] and [-0]", [0], [-0]],
    ["[NaN] and [NaN]", [Number.NaN], [Number.NaN]],
    ["fields in any order", { a: 1, b: [2] }, { b: [2], a: 1 }],
    ["symbol fields", { [symbol]: 1 }, { [symbol]: 1 }],
    ["an object with no prototype", { a: 1 }, Object.assign(Object.create(null), { a: 1 })],
    ["dates", [new Date(5)], [new Date(5)]],
    ["invalid dates", new Date(Number.NaN), new Date("never")],
    ["typed arrays", Float64Array.of(-0, Number.NaN), Float64Array.of(0, Number.NaN)],
    ["a view into a larger buffer", Uint8Array.of(1, 2, 3).subarray(1), Uint8Array.of(2, 3)],
    ["bigints", [2n ** 70n], [2n ** 70n]],
    ["registered symbols", [Symbol.for("a")], [Symbol.for("a")]],
    ["one instance", [point], [point]],
    [
      "values from another realm",
      runInNewContext("({ a: [1], b: Uint8Array.of(1), c: new Date(5) })"),
      { a: [1], b: Uint8Array.of(1), c: new Date(5) },
    ],
  ])("finds equal: %s", (_name, a, b) => {
    expect([areOne(byValue, a, b), hashOf(a) === hashOf(b)]).toEqual([true, true]);
  });

  test("finds all of these different", () => {
    const distinct = [
      ...[1, "1", 1n, true, null, undefined, Symbol("a"), Symbol("a"), new Date(1), new Date(2)],
      ...[[], {}, [1], [[1]], [1, 2], [2, 1], [undefined], { 0: 1 }, { 0: 1, length: 1 }],
      ...[{ a: undefined }, { b: undefined }, { [symbol]: 1 }, { [symbol]: 2 }, { x: 1, y: 2 }],
      ...[Uint8Array.of(1), Int8Array.of(1), point, new Point(1, 2), new Map(), new Map()],
      ...range(2, () => new DataView(new ArrayBuffer(1))),
      ...range(2, () => Object.create(Date.prototype)),
      ...range(2, () => () => {}),
    ];
    for (const [index, a] of distinct.entries()) {
      expect(distinct.flatMap((b, at) => (byValue.equals(a, b) ? [at] : []))).toEqual([index]);
    }
    expect(new HashSet(distinct, { keys: byValue }).size).toBe(distinct.length);
  });

  test("keeps apart keys that differ only in a symbol's field, where their hashes are the same", () => {
    // Among this many, some are all but sure to share a hash.
    const keys = range(200_000, (n) => ({ [symbol]: `${n}` }));
    expect(new HashSet(keys, { keys: byValue }).size).toBe(keys.length);
  });

  test("finds any key by a clone of it", () => {
    const keys = fc.anything({ withDate: true, withTypedArray: true, withBigInt: true });
    fc.assert(fc.property(keys, (key) => areOne(byValue, key, structuredClone(key))));
  });

  test.each([
    ["arrays", (inner) => [inner]],
    ["objects", (inner) => ({ inner })],
  ])("takes %s 100 deep, and refuses 101 or a cycle", (_name, wrap) => {
    expect(areOne(byValue, nest(100, wrap), nest(100, wrap))).toBe(true);
    const cycle = [];
    cycle.push(wrap(cycle), cycle);
    const table = new HashTable([[1, 1]], { keys: byValue });
    for (const key of [nest(101, wrap), cycle]) {
      expect(() => table.set(key, 1)).toThrow(
        new RangeError("byValue: the key is cyclic, or nested more than 100 deep"),
      );
      expect(() => table.get(key)).toThrow(RangeError);
      expect(() => byValue.equals(key, structuredClone(key))).toThrow(RangeError);
    }
    expect([...table]).toEqual([[1, 1]]);
  });

  test("turns no key into a string", () => {
    const refuse = vi.fn();
    const key = () => [{ toString: refuse, toJSON: refuse, [Symbol.toPrimitive]: refuse }];
    expect(areOne(byValue, key(), key())).toBe(true);
    expect(refuse).not.toHaveBeenCalled();
  });
});

describe("byFields", () => {
  test("compares the named fields by value and ignores the rest, on instances too", () => {
    const keys = byFields("x", "y");
    expect(areOne(keys, new Point([1], 2), { y: 2, x: [1], z: 3 })).toBe(true);
    expect(areOne(keys, new Point(1, 2), new Point(2, 1))).toBe(false);
  });

  test.each([1, 2, 3, 5])("minds each of %i fields", (length) => {
    const keys = byFields(...range(length));
    const base = range(length + 1, () => 0);
    for (const field of range(length + 1)) {
      const other = base.with(field, 1);
      const isIgnored = field === length;
      expect(keys.equals(base, other)).toBe(isIgnored);
      expect(keys.hash(base) === keys.hash(other)).toBe(isIgnored);
    }
  });

  function warnings() {
    const warn = vi.spyOn(console, "warn").mockImplementation(() => {});
    onTestFinished(() => warn.mockRestore());
    return warn.mock.calls;
  }

  test.each([[["typo", "x"]], [["x", "typo"]], [["x", "y", "typo"]]])(
    "warns once, at the first key that lacks one of %j",
    (fields) => {
      const calls = warnings();
      const set = new HashSet([{ x: 1, y: undefined, typo: undefined }], {
        keys: byFields(...fields),
      });
      set.add(Object.create({ x: 2, y: 2, typo: undefined }));
      expect(calls).toEqual([]);
      set.add({ x: 3, y: 1 }).add({ x: 4, y: 2 });
      expect(calls).toEqual([[expect.stringContaining('byFields: a key has no field "typo"')]]);
    },
  );

  test("reads getters, and takes a missing field for undefined", () => {
    warnings();
    expect(areOne(byFields("size", "absent"), new Set([1]), { size: 1, absent: undefined })).toBe(
      true,
    );
  });

  test("refuses no fields, a field that is not a name, and a key that is not an object", () => {
    expect(() => byFields()).toThrow(new TypeError("byFields: name at least one field"));
    expect(() => byFields(["x", "y"])).toThrow("a field must be a string, number or symbol");
    for (const key of [null, undefined, 5]) {
      expect(() => new HashSet([key], { keys: byFields("x") })).toThrow(
        new TypeError(`byFields: a key must be an object, got ${key}`),
      );
    }
  });
});

test("byIdentity compares as Map does", () => {
  const list = [1];
  const keys = [
    0,
    -0,
    Number.NaN,
    Number.NaN,
    "0",
    0n,
    0n,
    null,
    list,
    list,
    [1],
    new Date(0),
    new Date(0),
  ];
  expect([...new HashSet(keys, { keys: byIdentity })]).toEqual([...new Set(keys)]);
});

describe("ignoreCase", () => {
  test.each([
    ["ÉCOLE", "école"],
    ["E\u0301COLE", "\u00e9cole"],
    ["STRASSE", "straße"],
    ["STRAẞE", "strasse"],
    ["ΟΔΟΣ", "οδοσ"],
    ["ﬁn", "FIN"],
    ["\u212a", "k"],
    ["TITLE\n", "title\n"],
    ["𐐀", "𐐨"],
  ])("takes %j for %j", (a, b) => {
    expect(areOne(ignoreCase, a, b)).toBe(true);
  });

  test.each([
    ["ecole", "école"],
    ["ı", "I"],
    ["İ", "i"],
  ])("keeps %j apart from %j", (a, b) => {
    expect(areOne(ignoreCase, a, b)).toBe(false);
  });

  test("takes each letter for its other cases and its decomposed form", () => {
    const letters = range(0x3000, (code) => String.fromCodePoint(code));
    const apart = letters.filter((letter) =>
      [letter.toUpperCase(), letter.toLowerCase(), letter.normalize("NFD")].some(
        (form) => !ignoreCase.equals(letter, form),
      ),
    );
    expect(apart).toEqual(["ı"]);
  });

  test("refuses a key that is not a string", () => {
    expect(() => new HashSet([5], { keys: ignoreCase })).toThrow(
      new TypeError("ignoreCase: a key must be a string, got 5"),
    );
  });
});

describe("hashing", () => {
  test("hashOf agrees with byValue on several values, and minds their order", () => {
    expect(hashOf({ a: 1, b: -0 }, "x")).toBe(hashOf({ b: 0, a: 1 }, "x"));
    expect(hashOf([1])).toBe(byValue.hash([1]));
    expect(hashOf(1, 2)).not.toBe(hashOf(2, 1));
  });

  test("is seeded afresh at each load", async () => {
    vi.resetModules();
    const { hashOf: again } = await import("../../src/keys/by-value.js");
    for (const key of [1, 0.5, "a", [1], { a: 1 }]) expect(again(key)).not.toBe(hashOf(key));
  });

  const prefix = "a long and tedious prefix ".repeat(4);

  test.each([
    ["the end of a long string", byValue, (index) => prefix + index],
    ["the end of a long string, in any case", ignoreCase, (index) => prefix + index],
    ["a float's low bits", byValue, (index) => 1 + index * Number.EPSILON],
    ["an integer's high bits", byValue, (index) => index * 2 ** 32],
    ["a bigint's high bits", byValue, (index) => BigInt(index) << 80n],
    ["a grid", byFields("x", "y"), (index) => ({ x: index % 300, y: Math.floor(index / 300) })],
    ["which field holds what", byValue, (index) => ({ a: index, b: 100_000 - index })],
    ["a custom hash's fraction", { hash: (key) => key / 2 ** 20, equals: Object.is }, Number],
  ])("tells apart 100,000 keys that differ only in %s", (_name, { hash, equals }, keyOf) => {
    const keys = { hash, equals: counted(equals) };
    expect(new HashSet(range(100_000, keyOf), { keys }).size).toBe(100_000);
    // A few keys share a hash by chance, with some seeds a few hundred. Quadratic time is billions.
    expect(keys.equals.calls).toBeLessThan(10_000);
  });

  test("takes any number from a custom hash", () => {
    const numbers = [Number.NaN, Number.POSITIVE_INFINITY, -1, 2 ** 53, -0.5];
    const set = new HashSet(numbers, { keys: { hash: (key) => key, equals: Object.is } });
    expect(numbers.filter((key) => set.has(key))).toEqual(numbers);
  });
});
