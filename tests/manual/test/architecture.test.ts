import { readFileSync } from "node:fs";
import { expect, test } from "vitest";

const read = (path) => readFileSync(new URL(`../../../${path}`, import.meta.url), "utf8");

// It imports the package's insides, so it cannot be run as the other samples are.
test("the operator that the architecture page shows is the real filter", () => {
  const [, sample] = /all of `filter`:\n\n```text\n(.*?)```/s.exec(read("docs/architecture.md"));
  const source = read("packages/hashtable/src/operators/filter.ts");
  const pieces = sample.trim().split("\n\n");
  expect(pieces).toHaveLength(3);
  for (const piece of pieces) expect(source).toContain(piece);
});
