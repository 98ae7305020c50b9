import { expect, test } from "vitest";
import { Stopwatch } from "../src/harness/stopwatch.js";

const MEGABYTES = 8;

async function megabytesLeftBy(run) {
  return (await new Stopwatch({ operations: 1, run }).weigh()) / 1e6;
}

test.each([
  ["the heap", () => new Array((MEGABYTES * 1e6) / 8).fill(0.5)],
  ["an array buffer", () => new Uint8Array(MEGABYTES * 1e6)],
])("weighs what a run keeps in %s, and not what it drops", async (_, make) => {
  expect(await megabytesLeftBy(make)).toBeCloseTo(MEGABYTES, 0);
  expect(await megabytesLeftBy(() => make().length)).toBeCloseTo(0, 0);
});
