import { compare } from "@tendril/core";
import {
  compareDescending,
  isMissing,
  isTemporal,
  kindOf,
  naturalOrder,
  requireComparable,
} from "@tendril/core/internal";
import { Temporal } from "temporal-polyfill";
import { expect, test } from "vitest";

const missing = [Number.NaN, new Date(Number.NaN), null, undefined];

/** Values in their natural order. Those in one group are equal. */
const ladder = [
  [false],
  [true],
  [-Infinity],
  [-1, -1n],
  [0, -0, 0n],
  [0.5],
  [2 ** 53, 2n ** 53n],
  [2n ** 53n + 1n],
  [Infinity],
  [new Date(-1)],
  [new Date(5), new Date(5)],
  [""],
  ["10"],
  ["9"],
  ["Z"],
  ["a"],
  ["\u{1F600}"],
  ["\uFFFD"],
  [[]],
  [[1], [1n]],
  [[1, "a"]],
  [[2]],
  [[[0]]],
  missing,
];
const rungs = ladder.flatMap((group, rank) => group.map((value) => ({ value, rank })));

test("orders every pair of values, of one kind or two", () => {
  for (const a of rungs) {
    const results = rungs.map((b) => compare(a.value, b.value));
    expect(results, String(a.value)).toEqual(rungs.map((b) => Math.sign(a.rank - b.rank)));
  }
});

test("descending reverses the order, but leaves missing values last", () => {
  const place = ({ value, rank }) => (missing.includes(value) ? 1 : -rank - 1);
  for (const a of rungs) {
    const results = rungs.map((b) => compareDescending(a.value, b.value));
    expect(results, String(a.value)).toEqual(rungs.map((b) => Math.sign(place(a) - place(b))));
  }
});

test("missing values come last inside arrays, in both directions", () => {
  expect([compare([1, null], [1, 2]), compareDescending([1, null], [1, 2])]).toEqual([1, 1]);
  expect(rungs.map(({ value }) => value).filter(isMissing)).toEqual(missing);
});

test.each([[{}], [Symbol("s")], [() => {}], [new Map()], [[{}]]])("refuses %o", (value) => {
  for (const call of [() => compare(value, [1]), () => compare([1], value)]) {
    expect(call).toThrow(TypeError);
    expect(call).toThrow(/key function.*comparator/);
  }
  expect(() => requireComparable([1, value])).toThrow(TypeError);
});

test("takes arrays nested 100 deep, and refuses deeper or cyclic ones", () => {
  const nested = (depth) => (depth === 0 ? 1 : [nested(depth - 1)]);
  const cyclic = [];
  cyclic.push(cyclic);
  expect(compare(nested(100), nested(100))).toBe(0);
  expect(() => compare(nested(101), nested(101))).toThrow(RangeError);
  expect(() => requireComparable(cyclic)).toThrow("cyclic, or nested more than 100 deep");
});

/** An earlier and a later value of each class. Their text is in the other order, where it can be. */
const moments = Object.entries({
  Instant: ["2024-01-01T00:00:00Z", "2024-01-01T00:00:00.000000001Z"],
  PlainDate: ["9999-01-01", "+010000-01-01"],
  PlainTime: ["09:00", "10:00"],
  PlainDateTime: ["9999-01-01T00:00", "+010000-01-01T00:00"],
  PlainYearMonth: ["9999-01", "+010000-01"],
  ZonedDateTime: ["2024-01-01T12:00[Asia/Tokyo]", "2024-01-01T08:00[UTC]"],
}).map(([name, texts]) => [name, ...texts.map((text) => Temporal[name].from(text))]);

test.each(moments)("orders a Temporal.%s as its class does", (name, early, late) => {
  const twin = Temporal[name].from(early);
  const pairs = [
    [early, late],
    [late, early],
    [early, twin],
    [
      [1, early],
      [1, late],
    ],
  ];
  expect(pairs.map(([a, b]) => compare(a, b))).toEqual([-1, 1, 0, -1]);
  expect(pairs.map(([a, b]) => compareDescending(a, b))).toEqual([1, -1, 0, 1]);
});

test.each(moments)("mixes a Temporal.%s only with missing values", (name, moment) => {
  for (const order of [compare, compareDescending]) {
    for (const value of missing)
      expect([order(moment, value), order(value, moment)]).toEqual([-1, 1]);
    for (const value of [true, 1, "a", new Date(0), [moment]]) {
      const error = new TypeError(`compare: a Temporal.${name} is mixed with another kind`);
      expect(() => order(moment, value)).toThrow(error);
      expect(() => order(value, moment)).toThrow(error);
    }
    for (const [, value] of moments.filter(([other]) => other !== name)) {
      expect(() => order(moment, value)).toThrow("is mixed with another kind");
    }
  }
});

test("refuses the Temporal values that have no order", () => {
  for (const value of [Temporal.Duration.from("PT1H"), Temporal.PlainMonthDay.from("01-01")]) {
    expect(() => compare(value, value)).toThrow("has no natural order");
  }
  const others = [
    null,
    undefined,
    "Temporal.Instant",
    new Map(),
    { [Symbol.toStringTag]: Symbol() },
  ];
  expect(others.filter(isTemporal)).toEqual([]);
});

test("numbers and bigints are one kind, and each Temporal class is its own", () => {
  const values = [true, 1, "1", new Date(1), [1], null, ...moments.map(([, early]) => early)];
  expect(new Set(values.map(kindOf)).size).toBe(values.length);
  expect(kindOf(1n)).toBe(kindOf(1));
  for (const [, early, late] of moments) expect(kindOf(early)).toBe(kindOf(late));
});

test("a collator orders strings, inside arrays too, and nothing else", () => {
  const collator = new Intl.Collator("en");
  const values = [null, "Z", ["Z"], "é", 10, ["é"], "o", 9];
  expect(values.toSorted(naturalOrder(false, collator))).toEqual([
    9,
    10,
    "é",
    "o",
    "Z",
    ["é"],
    ["Z"],
    null,
  ]);
  expect(values.toSorted(naturalOrder(true, collator))).toEqual([
    ["Z"],
    ["é"],
    "Z",
    "o",
    "é",
    10,
    9,
    null,
  ]);
  expect([naturalOrder(false), naturalOrder(true)]).toEqual([compare, compareDescending]);
});
