import { expect, test } from "vitest";
import { browse, buildPages } from "./browser.js";

const outdir = await buildPages();
const openPlain = await browse(outdir);
const openIsolated = await browse(outdir, {
  "Cross-Origin-Opener-Policy": "same-origin",
  "Cross-Origin-Embedder-Policy": "require-corp",
});

test("carries each number between a page and a worker once, in order", async () => {
  const numbers = Array.from({ length: 5000 }, (_, index) => index + 0.25);
  const page = await openIsolated("/");
  const doubled = await page.evaluate((numbers) => doubleInWorker(numbers), numbers);
  expect(doubled).toEqual(numbers.map((number) => 2 * number));
});

test("explains cross-origin isolation on a page that lacks it", async () => {
  const page = await openPlain("/");
  await expect(page.evaluate(() => doubleInWorker([]))).rejects.toThrow(/cross-origin isolat/i);
});
