import { compare } from "@tendril/core";
import fc from "fast-check";
import { expect, test } from "vitest";
import { sortByNumber } from "../../src/storage/sort-by-number.js";

const { EPSILON, MAX_VALUE, MIN_VALUE, POSITIVE_INFINITY } = Number;
const sizes = [0, MIN_VALUE, 1, 1 + EPSILON, 1 + 2 ** -21, 2 ** 53, MAX_VALUE, POSITIVE_INFINITY];
const edges = fc.constantFrom(Number.NaN, ...sizes, ...sizes.map((size) => -size));

test.each([
  ["any numbers", fc.oneof(fc.double(), edges)],
  ["numbers at the edges", edges],
  ["small integers", fc.integer({ min: -5, max: 5 })],
])("sorts %s as a stable sort in the natural order does", (_name, number) => {
  const check = (numbers) => {
    const slots = [...numbers.keys()].reverse();
    expect(sortByNumber(slots, Float64Array.from(numbers).reverse())).toEqual(
      slots.toSorted((a, b) => compare(numbers[a], numbers[b])),
    );
  };
  fc.assert(fc.property(fc.array(number, { maxLength: 60, size: "max" }), check), { numRuns: 60 });
});
