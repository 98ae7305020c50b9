import { defineConfig } from "vitest/config";
import shared from "../../config/vitest.js";

/**
 * The tests that need no server reach only the checks of the options. `npm run test:postgres` holds
 * the whole package to the same thresholds.
 */
export default defineConfig({
  ...shared,
  test: { ...shared.test, coverage: { ...shared.test?.coverage, include: ["src/options.ts"] } },
});
