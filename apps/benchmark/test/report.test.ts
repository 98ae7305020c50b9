import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { readFullResults } from "../src/harness/results.js";
import { renderReport } from "../src/report/render.js";

const results = readFullResults();
const read = (path) => readFileSync(new URL(`../../../${path}`, import.meta.url), "utf8");
const withFile = (name, text) => (path) => (path === name ? text : read(path));

test("the docs show the committed results (if not: pnpm --filter benchmark report)", () => {
  for (const [path, contents] of Object.entries(renderReport(results, read))) {
    if (path.endsWith(".md")) expect(read(path), path).toBe(contents);
    // The last digits of a chart's coordinates depend on the engine's logarithm.
    else expect(read(path).match(/>[^<]+</g), path).toEqual(contents.match(/>[^<]+</g));
  }
});

test("puts three headlines between the README's markers, and keeps the rest", () => {
  const readme = "Before\n<!-- figures:start -->\nstale\n<!-- figures:end -->\nAfter\n";
  expect(renderReport({ ...results, load: 0 }, withFile("README.md", readme))["README.md"]).toMatch(
    /^Before\n<!-- figures:start -->\n\n(- .*\d.*\n){3}\n<!-- figures:end -->\nAfter\n$/,
  );
});

test("leaves a README without markers alone", () => {
  expect(renderReport(results, withFile("README.md", "Hello"))).not.toHaveProperty(["README.md"]);
});

test("refuses a page that has lost a marker", () => {
  expect(() => renderReport(results, withFile("README.md", "<!-- figures:start -->"))).toThrow(
    "README.md needs <!-- figures:start --> and then <!-- figures:end -->",
  );
});

test("says why a workload was skipped", () => {
  const skipped = { name: "x", title: "Sync", skipped: "no server", cases: [], targets: [] };
  const files = renderReport({ ...results, workloads: [...results.workloads, skipped] }, read);
  expect(files["docs/performance.md"]).toContain("### Sync\n\nNot measured in this run: no server");
});

test("says so when the figures come from a busy machine", () => {
  const pageAt = (load) => renderReport({ ...results, load }, read)["docs/performance.md"];
  expect(pageAt(1000)).toContain("The machine was busy");
  expect(pageAt(0)).not.toContain("The machine was busy");
});
