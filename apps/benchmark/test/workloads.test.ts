import { spawnSync } from "node:child_process";
import { expect, test } from "vitest";
import { workloadNames } from "../src/harness/discover.js";

// These tests start no server, even where there is one. `npm run test:postgres` does.
const env = { ...process.env, POSTGRES_BIN: "nowhere" };

test.for(workloadNames)("every contender of %s gives the right result", (name, { skip }) => {
  const run = spawnSync(process.execPath, ["dist/main.js", "--tiny", name], {
    encoding: "utf8",
    env,
  });
  expect(run.status, run.stderr).toBe(0);
  const [, reason] = run.stdout.match(/Skipped: (.+)/) ?? [];
  if (reason) skip(reason);
  expect(run.stdout).toContain(": right");
});
