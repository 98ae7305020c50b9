import { mustBe, requireFunction } from "@tendril/core/internal";
import { ExactSum } from "./exact-sum.js";
import type { Accumulator, Reducer } from "./reducer.js";

type Input = number | null | undefined;

class Total implements Accumulator<number | undefined, Input> {
  private readonly total: ExactSum = new ExactSum();
  private inputs = 0;

  constructor(private readonly isMean: boolean) {}

  add(input: Input): void {
    if (typeof input !== "number") return;
    this.total.add(input, 1);
    this.inputs++;
  }

  remove(input: Input): void {
    if (typeof input !== "number") return;
    this.total.add(input, -1);
    this.inputs--;
  }

  result(): number | undefined {
    if (!this.isMean) return this.total.value();
    return this.inputs > 0 ? this.total.value() / this.inputs : undefined;
  }
}

function totalOf<V>(
  kind: "sum" | "mean",
  select: (value: V, key: unknown) => Input,
): Reducer<V, number | undefined, Input> {
  requireFunction(kind, "select", select);
  return {
    select(value: V, key?: unknown): Input {
      const input = select(value, key);
      if (typeof input === "number" || input === null || input === undefined) return input;
      throw new TypeError(mustBe(kind, "an input", "a number, null or undefined", input));
    },
    start: (): Total => new Total(kind === "mean"),
  };
}

/**
 * The exact sum of the inputs, rounded once, so it never drifts. It skips `null` and `undefined`,
 * and is 0 with no input. Anything else that is not a number is a `TypeError` for its row.
 *
 * @param select Gives the number for a row.
 */
export function sum<V>(
  select: (value: V, key: unknown) => number | null | undefined,
): Reducer<V, number, number | null | undefined> {
  return totalOf("sum", select) as Reducer<V, number, Input>;
}

/**
 * The {@link sum} of the inputs over their number, or `undefined` with no input.
 *
 * @param select Gives the number for a row.
 */
export function mean<V>(
  select: (value: V, key: unknown) => number | null | undefined,
): Reducer<V, number | undefined, number | null | undefined> {
  return totalOf("mean", select);
}
