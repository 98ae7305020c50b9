import { existsSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { defineConfig } from "vitest/config";

const fromRoot = (path: string): string => fileURLToPath(new URL(`../${path}`, import.meta.url));

const isIn = (path: string): boolean => process.cwd().startsWith(fromRoot(path));

// Apps meet the packages as users do, built. So do the system tests, since the build renames members.
// With BUILT set, so do the packages' own tests, but for the two that reach into those members.
const isApp = isIn("apps");
const isBuilt =
  isIn("tests/system") ||
  (process.env.BUILT !== undefined && !isIn("packages/core") && !isIn("packages/observer"));
const entry = (name: string): string =>
  fromRoot(isBuilt ? `packages/$1/dist/${name}.js` : `packages/$1/src/${name}.ts`);

/** Tests the workspace member in the working directory. */
export default defineConfig({
  resolve: {
    alias: [
      { find: /^#testing\/(.+)$/, replacement: fromRoot("config/testing/$1.ts") },
      ...(isApp
        ? []
        : [
            { find: /^@tendril\/(\w+)\/(.+)$/, replacement: entry("$2") },
            { find: /^@tendril\/(\w+)$/, replacement: entry("index") },
          ]),
    ],
  },
  test: {
    include: ["test/**/*.test.{ts,tsx}"],
    setupFiles: [fromRoot("config/testing/seed.ts")],
    // V8's other threads can hold memory for a moment, which would fail a test of release.
    execArgv: [
      "--expose-gc",
      "--no-concurrent-recompilation",
      "--no-concurrent-array-buffer-sweeping",
    ],
    testTimeout: 120_000,
    typecheck: {
      enabled: existsSync("test/tsconfig.json"),
      include: ["test/**/*.test-d.ts"],
      tsconfig: "test/tsconfig.json",
    },
    coverage: {
      include: ["src/**"],
      reporter: ["text"],
      thresholds: { lines: 95, branches: 90 },
    },
  },
});
