import { expect, test } from "vitest";

/**
 * Tests a scenario at `size` and at a tenth of it. The scenario checks its own results, and wraps its
 * callbacks in `counted`. Ten times the size may make ten times the calls, and a logarithm more.
 */
export function testAtScale(title, size, scenario) {
  test(title, async () => {
    const small = await callsOf(scenario, size / 10);
    const large = await callsOf(scenario, size);
    expect(small).toBeGreaterThan(0);
    expect(large / small).toBeLessThan(13.5);
  });
}

async function callsOf(scenario, size) {
  let calls = 0;
  const counted = (callback) => (first, second) => {
    calls++;
    return callback(first, second);
  };
  await scenario(size, counted);
  return calls;
}

/** A function for `transaction` that does `work`, and then fails. */
export const failingAfter = (work) => () => {
  work();
  throw new Error("abandoned");
};
