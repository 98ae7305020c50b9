// Installs the workspace with nothing but Node and npm, and does nothing when it is up to date.
import { spawnSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";

const root = new URL("..", import.meta.url);
const read = (path) => readFileSync(new URL(path, root), "utf8");

// pnpm keeps a copy of the lockfile that it last installed.
const installed = "node_modules/.pnpm/lock.yaml";

if (!existsSync(new URL(installed, root)) || read(installed) !== read("pnpm-lock.yaml")) {
  const { packageManager } = JSON.parse(read("package.json"));
  console.error("Installing dependencies…");
  const { status, stdout, stderr } = spawnSync(
    `npx -y ${packageManager} install --frozen-lockfile --config.confirmModulesPurge=false`,
    { cwd: root, shell: true, encoding: "utf8" },
  );
  if (status !== 0) {
    console.error(stdout, stderr);
    process.exit(status ?? 1);
  }
}
