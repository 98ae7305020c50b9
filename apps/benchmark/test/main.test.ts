import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { expect, test } from "vitest";

const bench = (...args) =>
  spawnSync(process.execPath, ["dist/main.js", ...args], { encoding: "utf8" });

test("a partial run writes its own file, and leaves the full results alone", () => {
  const before = readFileSync("results/full.json", "utf8");
  const { status, stdout } = bench("watched-keys/effect", "--only", "by hand");
  expect(status).toBe(0);
  expect(stdout).toMatch(/by hand +[\d.]+ [nµ]s +±\d+%/);
  expect(readFileSync("results/full.json", "utf8")).toBe(before);

  const partial = JSON.parse(readFileSync("results/partial.json", "utf8"));
  expect(partial.machine.node).toBe(process.versions.node);
  expect(partial.workloads).toMatchObject([{ cases: [{ contenders: [{ name: "by hand" }] }] }]);
});

test("--profile runs Tendril alone, and says where its time went", () => {
  const { status, stdout } = bench("watched-keys/effect", "--profile");
  expect(status).toBe(0);
  expect(stdout).toMatch(/\d% {2}\S+ {2}\S+\.js:\d+/);
  expect(stdout).not.toContain("by hand");
  const [, path] = stdout.match(/Wrote (.+\.cpuprofile)/);
  expect(JSON.parse(readFileSync(path, "utf8")).samples.length).toBeGreaterThan(0);
});

test.each([
  [["grape"], 'No workload matches "grape"'],
  [["graph/ladder"], "No case or contender matches"],
  [["graph", "--only", "nobody"], "No case or contender matches"],
  [["graph", "--tiny", "--profile"], "too little"],
  [["--fast"], "--fast"],
])("refuses %j, and lists the workloads", (args, reason) => {
  const { status, stderr } = bench(...args);
  expect(stderr).toContain(reason);
  expect(stderr).toMatch(/Workloads: .*graph/);
  expect(status).toBe(2);
});
