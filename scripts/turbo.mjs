// Runs Turborepo tasks on an installed workspace, with telemetry off on every platform.
// With --quiet, nothing is printed unless a task fails.
import { spawnSync } from "node:child_process";
import { createRequire } from "node:module";
import "./setup.mjs";

const args = process.argv.slice(2);
const isQuiet = args[0] === "--quiet";
const turbo = createRequire(import.meta.url).resolve("turbo/bin/turbo");

const { status, stdout, stderr } = spawnSync(
  process.execPath,
  [turbo, "run", ...args.slice(isQuiet ? 1 : 0)],
  {
    stdio: isQuiet ? "pipe" : "inherit",
    encoding: "utf8",
    env: { ...process.env, TURBO_TELEMETRY_DISABLED: "1", TURBO_TELEMETRY_MESSAGE_DISABLED: "1" },
  },
);
if (isQuiet && status !== 0) console.error(stdout, stderr);
process.exitCode = status ?? 1;
