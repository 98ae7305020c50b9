// Gets the native part of better-sqlite3, for the tests and the benchmark. Where no prebuilt one can
// be downloaded, compiling it takes minutes, so that is no part of installing the workspace. Tests
// make do with a build that skips optimising. The benchmark asks for a real one with --optimized.
import { spawnSync } from "node:child_process";
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { parseArgs } from "node:util";

const { optimized } = parseArgs({ options: { optimized: { type: "boolean" } } }).values;
const { resolve } = createRequire(new URL("../packages/persist/", import.meta.url));
const folder = dirname(resolve("better-sqlite3/package.json"));

// A build is for one major version of Node.
const record = join(folder, "build/built-for.txt");
const quick = `${process.versions.modules} quick`;
const full = `${process.versions.modules} optimized`;
const built = existsSync(record) ? readFileSync(record, "utf8") : undefined;

if (built !== full && (optimized || built !== quick)) {
  console.error("Building better-sqlite3…");
  const flags = optimized ? {} : { CFLAGS: "-O0", CXXFLAGS: "-O0" };
  const { status, stdout, stderr } = spawnSync("npm run install", {
    cwd: folder,
    env: { ...process.env, ...flags, JOBS: "max" },
    shell: true,
    encoding: "utf8",
  });
  if (status !== 0) {
    console.error(stdout, stderr);
    process.exit(status ?? 1);
  }
  writeFileSync(record, optimized ? full : quick);
}
