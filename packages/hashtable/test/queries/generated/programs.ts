import fc from "fast-check";
import { layers } from "./layers.js";

const below = (limit) => fc.noBias(fc.nat(limit - 1));
const record = (fields) => fc.record(fields, { noNullPrototype: true });
const stepOf = (weight, op, fields = {}) => ({
  weight,
  arbitrary: record({ op: fc.constant(op), ...fields }),
});

/** `back` counts down from the newest view to its source, so most views make a stack. */
const view = {
  layer: fc.noBias(fc.constantFrom(...Object.keys(layers), "sort", "betweenTo", "takeWhere")),
  back: fc.noBias(fc.constantFrom(0, 0, 0, 1, 2, 3)),
  second: below(12),
  watch: fc.noBias(fc.constantFrom("nothing", "answers", "everything")),
};

/** Programs over tables of up to about `size` rows. */
export function programs(size) {
  const table = fc.noBias(fc.constantFrom(0, 0, 0, 1));
  const [key, count, salt] = [below(size), below(size), below(100)];
  const writes = [
    stepOf(5, "set", { table, key, value: below(100) }),
    stepOf(3, "delete", { table, key }),
    stepOf(1, "poison", { key }),
    stepOf(1, "mend"),
    stepOf(4, "fill", { table, key, count, salt }),
    stepOf(3, "shrink", { table, keepOneIn: fc.constantFrom(2, 5, 40, 1000) }),
    stepOf(2, "churn", { count, salt, isBatched: fc.boolean() }),
    stepOf(1, "clear", { table }),
    stepOf(2, "choose", { key, count, salt }),
    stepOf(8, "dial", {
      name: fc.noBias(fc.constantFrom("step", "low", "high", "turn", "page")),
      to: below(10),
    }),
  ];
  const { step } = fc.letrec((tie) => {
    const body = fc.array(tie("step"), { maxLength: 6, size: "max" });
    const leaf = fc.oneof(
      ...writes,
      stepOf(6, "read", { node: below(12) }),
      stepOf(1, "view", view),
      stepOf(1, "stop", { node: below(12) }),
      stepOf(2, "loop", { node: below(12), after: below(5), write: fc.oneof(...writes) }),
    );
    return {
      step: fc.oneof(
        { maxDepth: 3, depthSize: "max" },
        { weight: 12, arbitrary: leaf },
        stepOf(2, "batch", { body }),
        stepOf(1, "commit", { body }),
        stepOf(2, "abort", { body }),
      ),
    };
  });
  return record({
    rows: count,
    hasStrategy: fc.boolean(),
    views: fc.array(record(view), { minLength: 1, maxLength: 6, size: "max" }),
    steps: fc.array(step, { maxLength: 16, size: "max" }),
  });
}
