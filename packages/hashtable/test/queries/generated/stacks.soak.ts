import { randomInt } from "node:crypto";
import fc from "fast-check";
import { test } from "vitest";
import { programs } from "./programs.js";
import { runProgram } from "./run.js";

const seed = Number(process.env.SEED ?? randomInt(2 ** 31));

test.each([
  [10, 5000],
  [200, 1000],
  [4000, 150],
])(
  `stacks over up to %i rows agree with recomputation (SEED=${seed})`,
  { timeout: 0 },
  (size, numRuns) => {
    fc.assert(fc.property(programs(size), runProgram), { seed, numRuns });
  },
);
