import fc from "fast-check";
import { test } from "vitest";
import { programs } from "./programs.js";
import { runProgram } from "./run.js";

// Small tables meet the rare cases often. Large ones reach the bulk paths, and give slots back.
test.each([
  [10, 300],
  [200, 60],
  [4000, 12],
])(
  "stacks of views over up to %i rows agree with recomputation, order included",
  (size, numRuns) => {
    fc.assert(fc.property(programs(size), runProgram), { numRuns });
  },
);
