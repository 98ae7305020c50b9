import fc from "fast-check";
import { test } from "vitest";
import { programs } from "./program.js";
import { runProgram } from "./run.js";

test("random programs agree with a plain model, in their values and in who wakes", () => {
  fc.assert(fc.property(programs, runProgram), { numRuns: 300 });
});
