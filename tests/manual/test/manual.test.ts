import { describe, expect, test } from "vitest";
import { readPages } from "../src/pages.js";
import { runSample } from "../src/runner.js";
import { expectedOutput, findSamples } from "../src/samples.js";
import { TypeChecker } from "../src/type-checker.js";

const pages = readPages().map((page) => ({ path: page.path, ...findSamples(page) }));
const checker = new TypeChecker(pages.flatMap(({ samples }) => samples));

for (const { path, samples, faults } of pages) {
  describe.concurrent(path, () => {
    test("has no code block that would go unchecked", () => {
      expect(faults).toEqual([]);
    });

    for (const sample of samples) {
      test(`the sample at line ${sample.entry.line} compiles and prints what it says`, async () => {
        expect(checker.errorsIn(sample)).toEqual([]);
        expect(await runSample(sample)).toEqual(expectedOutput(sample));
      });
    }
  });
}
