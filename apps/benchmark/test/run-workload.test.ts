import { expect, onTestFinished, test, vi } from "vitest";
import { loadWorkload } from "../dist/harness/discover.js";
import { tinyPlan } from "../dist/harness/measure.js";
import { runWorkload } from "../dist/harness/run-workload.js";

async function runWith(skip) {
  const workload = Object.assign(await loadWorkload("watched-keys"), { skip });
  onTestFinished(() => delete workload.skip);
  const options = { plan: tinyPlan, only: ["by hand"], includes: () => true, onCase: vi.fn() };
  return runWorkload("watched-keys", options);
}

test("measures nothing of a workload that gives a reason to be skipped", async () => {
  const result = await runWith(async () => "it needs a server");
  expect(result).toMatchObject({ skipped: "it needs a server", cases: [], targets: [] });
});

test("measures a workload that gives no reason to be skipped", async () => {
  const { skipped, cases } = await runWith(() => undefined);
  expect(skipped).toBeUndefined();
  expect(cases).toHaveLength(1);
});
