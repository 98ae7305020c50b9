import { describe, expect, test } from "vitest";
import { readPages } from "../src/pages.js";
import { runSample } from "../src/runner.js";
import { expectedOutput, findSamples } from "../src/samples.js";
import { createTypeChecker } from "../src/type-checker.js";

const pages = readPages().map((page) => ({ path: page.path, ...findSamples(page) }));
let checker;

/** The checker of the pages that a filter on test names has left to run. */
function checkerFor(file) {
  const chosen = pages.filter((_page, index) => file.tasks[index].mode !== "skip");
  checker ??= createTypeChecker(chosen.flatMap(({ samples }) => samples));
  return checker;
}

for (const { path, samples, faults } of pages) {
  describe.concurrent(path, () => {
    test("has no code block that would go unchecked", () => {
      expect(faults).toEqual([]);
    });

    for (const sample of samples) {
      const title = `the sample at line ${sample.entry.line} compiles and prints what it says`;
      test(title, async ({ task }) => {
        const errorsIn = await checkerFor(task.file);
        expect(errorsIn(sample)).toEqual([]);
        expect(await runSample(sample)).toEqual(expectedOutput(sample));
      });
    }
  });
}
