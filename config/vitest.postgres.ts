import { defineConfig } from "vitest/config";
import shared from "./vitest.js";

/** Runs every test that needs PostgreSQL, from the workspace's root. Each file starts its own cluster. */
export default defineConfig({
  resolve: shared.resolve,
  test: {
    include: ["{packages,apps,tests}/*/test/**/*.postgres.ts", "packages/postgres/test/*.test.ts"],
    setupFiles: shared.test?.setupFiles,
    execArgv: shared.test?.execArgv,
    // Much of the time goes in waiting for a server, not in computing.
    maxWorkers: 3,
    testTimeout: 180_000,
    hookTimeout: 60_000,
    expect: { poll: { timeout: 60_000, interval: 20 } },
    coverage: { ...shared.test?.coverage, include: ["packages/postgres/src/**"] },
  },
});
