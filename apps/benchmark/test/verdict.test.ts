import { expect, test } from "vitest";
import { quartiles } from "../src/harness/statistics.js";
import { judge, judgeMemory, verdictOf } from "../src/harness/verdict.js";

const timed = (times) =>
  Object.fromEntries(Object.entries(times).map(([name, time]) => [name, { time, heap: [] }]));

test("gives the median and the quartiles, whatever an outlier does", () => {
  expect(quartiles([1000, 1, 3, 2, 4])).toEqual({ median: 3, low: 2, high: 4 });
  expect(quartiles([1, 2])).toEqual({ median: 1.5, low: 1.25, high: 1.75 });
});

test("takes the geometric mean over the cases, against the best peer", () => {
  const result = judge({ name: "job", peers: ["slow", "quick"], must: 2, goal: 5 }, [
    timed({ tendril: [10], slow: [90], quick: [20] }),
    timed({ tendril: [10], slow: [90], quick: [80] }),
  ]);
  expect(result).toMatchObject({ peer: "quick", ratio: { median: 4 }, verdict: "meets the must" });
});

test("compares round with round, so that a slow moment cancels out", () => {
  const samples = timed({ tendril: [1, 10, 3], peer: [2, 20, 6] });
  const { ratio } = judge({ name: "job", peers: ["peer"] }, [samples]);
  expect(ratio).toEqual({ median: 2, low: 2, high: 2 });
});

test("leaves out the rounds that only one side ran", () => {
  const samples = timed({ tendril: [1, 50, 50], peer: [2] });
  expect(judge({ name: "job", peers: ["peer"] }, [samples]).ratio.median).toBe(2);
  expect(judge({ name: "job", peers: ["peer"], atMost: true }, [samples]).ratio.median).toBe(0.5);
});

test("judges memory by the bytes for each row", () => {
  const target = { name: "filter", case: "build", must: 8, goal: 1 };
  const weighed = (heap) => judgeMemory(target, { tendril: { time: [], heap } }, 100);
  expect(weighed([700, 9000, 600])).toMatchObject({ bytesPerRow: 7, verdict: "meets the must" });
  expect(weighed([900])).toMatchObject({ bytesPerRow: 9, verdict: "misses the must" });
  expect(() => weighed([])).toThrow('needs the heap of "tendril"');
});

test("turns the ratio over for an upper bound", () => {
  const target = { name: "job", subject: "big", peers: ["small"], atMost: true, must: 5 };
  expect(judge(target, [timed({ big: [60], small: [10] })])).toMatchObject({
    ratio: { median: 6 },
    verdict: "misses the must",
  });
});

test("refuses a target whose peer or metric was not measured", () => {
  const cases = [timed({ tendril: [1], peer: [1] })];
  expect(() => judge({ name: "job", peers: ["pear"] }, cases)).toThrow('time of "pear"');
  expect(() => judge({ name: "job", peers: ["peer"], metric: "heap" }, cases)).toThrow("heap");
});

test.each([
  [0.99, { must: 1, goal: 2 }, "misses the must"],
  [1, { must: 1, goal: 2 }, "meets the must"],
  [2, { must: 1, goal: 2 }, "meets the goal"],
  [1, { goal: 2 }, "below the goal"],
  [1, {}, ""],
  [2, { must: 5, goal: 2, atMost: true }, "meets the goal"],
])("%d against %o: %s", (value, bounds, verdict) => {
  expect(verdictOf(value, bounds)).toBe(verdict);
});
