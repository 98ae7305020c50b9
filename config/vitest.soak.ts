import { defineConfig } from "vitest/config";
import shared from "./vitest.js";

const HEAP_CAP_MEGABYTES = 2048;

/** Runs every long test in the workspace, from its root, one at a time. */
export default defineConfig({
  resolve: shared.resolve,
  test: {
    include: ["{packages,apps,tests}/*/test/**/*.soak.ts"],
    setupFiles: shared.test?.setupFiles,
    execArgv: [...(shared.test?.execArgv ?? []), `--max-old-space-size=${HEAP_CAP_MEGABYTES}`],
    fileParallelism: false,
    reporters: ["verbose"],
    testTimeout: 600_000,
  },
});
