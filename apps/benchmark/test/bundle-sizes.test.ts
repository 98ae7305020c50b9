import { expect, test } from "vitest";
import { measureBundles } from "../src/harness/bundle-sizes.js";

test.each(await measureBundles())("a bundle of $name is within $must bytes", ({ bytes, must }) => {
  // Far less would mean that the imports were dropped, not that they are small.
  expect(bytes).toBeGreaterThan(500);
  expect(bytes).toBeLessThanOrEqual(must);
});
