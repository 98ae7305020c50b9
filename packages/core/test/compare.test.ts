import { compare } from "@tendril/core";
import { compareDescending, isMissing, requireComparable } from "@tendril/core/internal";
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
