import fc from "fast-check";
import { expect, test } from "vitest";
import { ExactSum } from "../../src/reducers/exact-sum.js";

const bits = new DataView(new ArrayBuffer(8));

/** A double as a whole number of the smallest step, 2 ** -1074. */
function toSteps(number) {
  bits.setFloat64(0, Math.abs(number));
  const exponent = bits.getBigUint64(0) >> 52n;
  const fraction = bits.getBigUint64(0) & (2n ** 52n - 1n);
  const size = exponent === 0n ? fraction : (fraction + 2n ** 52n) << (exponent - 1n);
  return number < 0 ? -size : size;
}

/** The nearest double, by way of the exact decimal, which the engine's parser rounds once. */
const fromSteps = (steps) => Number(`${steps * 5n ** 1074n}e-1074`);
const exactly = (inputs) => fromSteps(inputs.reduce((sum, input) => sum + toSteps(input), 0n));

function sumOf(inputs) {
  const sum = new ExactSum();
  for (const input of inputs) sum.add(input, 1);
  return sum;
}

// Few bits at nearby places make ties and cancellation common.
const near = (exponent) =>
  fc
    .tuple(fc.constantFrom(1, -1, 3, -3, 2 ** 53 - 1), fc.constantFrom(0, 1, 52, 53, 54, 106, 107))
    .map(([digits, drop]) => digits * 2 ** (exponent - drop));

test.each([
  ["of any size", fc.double({ noNaN: true, noDefaultInfinity: true })],
  ["that are prices", fc.integer({ min: -1e6, max: 1e6 }).map((cents) => cents / 100)],
  ["that tie", near(0)],
  ["that are very small", near(-967)],
  ["that are very large", near(900)],
  ["that overflow", fc.oneof(near(971), near(1022).filter(Number.isFinite), near(-967))],
])("rounds once the exact sum of inputs %s, as they come and go", (_name, input) => {
  fc.assert(
    fc.property(fc.array(fc.tuple(input, fc.boolean()), { maxLength: 12 }), (rows) => {
      const all = rows.map(([input]) => input);
      const sum = sumOf(all);
      expect(sum.value()).toBe(exactly(all));
      for (const [input, stays] of rows) if (!stays) sum.add(input, -1);
      expect(sum.value()).toBe(exactly(all.filter((_, index) => rows[index][1])));
    }),
    { numRuns: Number(process.env.RUNS ?? 300) },
  );
});

test.each([
  [[1, 2 ** -53], 1],
  [[1, 2 ** -53, 2 ** -200], 1 + 2 ** -52],
  [[2 ** 1000, 2 ** 947, Number.MIN_VALUE], 2 ** 1000 + 2 ** 948],
  [[Number.MAX_VALUE, Number.MAX_VALUE, -Number.MAX_VALUE], Number.MAX_VALUE],
  [[2 ** 900, -(2 ** 899), -(2 ** 899), Number.MIN_VALUE], Number.MIN_VALUE],
])("sums %j to %d", (inputs, total) => {
  expect([sumOf(inputs).value(), exactly(inputs)]).toEqual([total, total]);
});
