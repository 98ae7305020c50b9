import fc from "fast-check";
import { test } from "vitest";
import { layers } from "./layers.js";
import { programs } from "./programs.js";
import { runProgram } from "./run.js";

// Small tables meet the rare cases often. Large ones reach the bulk paths, and give slots back.
test.each([
  [10, 250],
  [200, 40],
  [4000, 4],
])(
  "stacks of views over up to %i rows agree with recomputation, order included",
  (size, numRuns) => {
    fc.assert(fc.property(programs(size), runProgram), { numRuns });
  },
);

/** Enough for a radix sort, which starts at 2,000. */
const ROWS = 2100;

const refill = { op: "fill", table: 0, key: 0, count: ROWS, salt: 7 };
const churn = { op: "churn", count: ROWS, salt: 3, isBatched: true };
const shrink = { op: "shrink", table: 0, keepOneIn: 40 };
const poison = { op: "poison", key: ROWS / 2 };
const read = { op: "read", node: 2 };
const dial = (name, to) => ({ op: "dial", name, to });
const together = (op, ...body) => ({ op, body });

// Chance does not take every kind of view down every bulk path in so few runs, so this does.
test.each(Object.keys(layers))("%s agrees with recomputation on each bulk path", (layer) => {
  runProgram({
    rows: ROWS,
    views: [{ layer, back: 0, second: 1, watch: "answers" }],
    steps: [
      together("batch", refill, poison, dial("step", 9), dial("turn", 1)),
      together("batch", { op: "mend" }, dial("step", 4)),
      together("abort", churn, poison, dial("step", 1), read, shrink, read),
      churn,
      shrink,
      { op: "stop", node: 2 },
      refill,
    ],
  });
});
