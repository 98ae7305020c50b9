import { expect, test } from "vitest";
import { measure, tinyPlan } from "../dist/harness/measure.js";
import workload from "../dist/workloads/watched-keys.js";

const [whole] = workload.cases;
const job = { ...whole, contenders: { "by hand": whole.contenders["by hand"] } };

test("takes a sample in each round of each launch", async () => {
  const plan = { ...tinyPlan, launches: 2, rounds: { fewest: 3, most: 3 } };
  const samples = await measure("watched-keys", job, plan);
  expect(samples["by hand"].time).toHaveLength(6);
  expect(Math.min(...samples["by hand"].time)).toBeGreaterThan(0);
});

test("gives one launch to a contender that is launched once", async () => {
  const plan = { ...tinyPlan, launches: 2 };
  const contenders = { ...job.contenders, tendril: whole.contenders.tendril };
  const both = { ...job, contenders, launchedOnce: ["by hand"] };
  const samples = await measure("watched-keys", both, plan);
  expect(samples["by hand"].time).toHaveLength(1);
  expect(samples.tendril.time).toHaveLength(2);
});

test("fails when a result is wrong, and names the contender", async () => {
  await expect(measure("watched-keys", { ...job, expected: () => 42 }, tinyPlan)).rejects.toThrow(
    /by hand gave .* but should give 42/,
  );
});

test("fails when a case expects nothing", async () => {
  await expect(measure("watched-keys", { ...job, expected() {} }, tinyPlan)).rejects.toThrow(
    "nothing is checked",
  );
});

test("fails, and does not hang, when a contender's process dies", async () => {
  const contenders = { ...job.contenders, missing: job.contenders["by hand"] };
  await expect(measure("watched-keys", { ...job, contenders }, tinyPlan)).rejects.toThrow(
    "missing ended early (exit code 1)",
  );
});
