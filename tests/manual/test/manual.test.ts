import { describe, expect, test } from "vitest";
import { readPages } from "../src/pages.js";
import { runSample } from "../src/runner.js";
import { expectedOutput, findSamples, needsPostgres } from "../src/samples.js";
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
      // Those that need a server are run by database.postgres.ts.
      const runs = !needsPostgres(sample);
      const claim = runs ? "compiles and prints what it says" : "compiles";
      test(`the sample at line ${sample.entry.line} ${claim}`, async ({ task }) => {
        const errorsIn = await checkerFor(task.file);
        expect(errorsIn(sample)).toEqual([]);
        if (runs) expect(await runSample(sample)).toEqual(expectedOutput(sample));
      });
    }
  });
}
