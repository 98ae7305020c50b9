import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { readFullResults } from "../src/harness/results.js";
import { renderReport } from "../src/report/render.js";

const results = readFullResults();
const read = (path) => readFileSync(new URL(`../../../${path}`, import.meta.url), "utf8");
const withFile = (name, text) => (path) => (path === name ? text : read(path));

/** The page, with one more workload in the results. */
function pageWith(parts) {
  const added = { name: "x", title: "Sync", cases: [], targets: [], ...parts };
  const workloads = [...results.workloads, added];
  return renderReport({ ...results, workloads }, read)["docs/performance.md"];
}

test("the docs show the committed results (if not: pnpm --filter benchmark report)", () => {
  for (const [path, contents] of Object.entries(renderReport(results, read))) {
    if (path.endsWith(".md")) expect(read(path), path).toBe(contents);
    // The last digits of a chart's coordinates depend on the engine's logarithm.
    else expect(read(path).match(/>[^<]+</g), path).toEqual(contents.match(/>[^<]+</g));
  }
});

test.each(["README.md", "docs/index.md"])(
  "puts three figures between the markers of %s",
  (path) => {
    const timed = (name, median) => ({ name, nanoseconds: { low: median, median, high: median } });
    const race = (name, ...contenders) => ({ name, unit: "move", size: 1, contenders });
    const cases = [
      race("move a threshold past 1% of the rows", timed("tendril", 1e6), timed("arrays", 2e6)),
      race("sort all rows", timed("tendril", 3e6), timed("toSorted", 4e6)),
    ];
    const workloads = [{ name: "new-question", title: "New question", cases, targets: [] }].concat(
      results.workloads.filter(({ name }) => name !== "new-question"),
    );
    const before = "Before\n<!-- figures:start -->\nstale\n<!-- figures:end -->\nAfter\n";
    const after = renderReport({ ...results, workloads, load: 0 }, withFile(path, before))[path];
    expect(after).toMatch(
      /^Before\n<!-- figures:start -->\n\n(- \*\*\d.*\n){3}\n<!-- figures:end -->\nAfter\n$/,
    );
    expect(after).toMatch(/\*\*1 ms\*\* to nudge .* 3 ms to sort .* arrays take 2 ms and 4 ms/);
  },
);

test("refuses a page that has lost a marker", () => {
  expect(() => renderReport(results, withFile("README.md", "<!-- figures:start -->"))).toThrow(
    "README.md needs <!-- figures:start --> and then <!-- figures:end -->",
  );
});

test("marks a loss, and calls a ratio level when its quartiles are on both sides of 1", () => {
  const target = (name, low, median, high) => ({ name, peer: "Map", ratio: { low, median, high } });
  const targets = [target("a", 0.4, 0.5, 0.6), target("b", 0.9, 1.1, 1.2), target("c", 2, 3, 4)];
  expect(pageWith({ targets })).toContain(
    [
      "| a | Map | 0.5× (0.4–0.6) | **behind** |",
      "| b | Map | 1.1× (0.9–1.2) | about level |",
      "| c | Map | 3× (2–4) | ahead |",
    ].join("\n"),
  );
});

test("gives memory for each row", () => {
  const figure = (median) => ({ low: median, median, high: median });
  const weighed = (name, bytes) => ({ name, nanoseconds: figure(1), bytes: figure(bytes) });
  const contenders = [weighed("tendril", 5000), weighed("Map", 3000)];
  expect(pageWith({ cases: [{ name: "load", unit: "load", size: 100, contenders }] })).toContain(
    "| Sync: load | 50 B | Map: 30 B |",
  );
});

test("keeps the project's own bounds off the page", () => {
  expect(pageWith({})).not.toMatch(/Must|Goal|the (must|goal)/);
});

test("says why a workload was skipped", () => {
  expect(pageWith({ skipped: "no server" })).toContain(
    "### Sync\n\nNot measured in this run: no server",
  );
});

test("says so when the figures come from a busy machine", () => {
  const pageAt = (load) => renderReport({ ...results, load }, read)["docs/performance.md"];
  expect(pageAt(1000)).toContain("The machine was busy");
  expect(pageAt(0)).not.toContain("The machine was busy");
});
