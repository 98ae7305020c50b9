import { compare } from "@tendril/core";
import {
  compareDescending,
  isMissing,
  requireComparable,
  requireFunction,
} from "@tendril/core/internal";
import { ExtremeHeap } from "./extreme-heap.js";
import type { Accumulator, Reducer } from "./reducer.js";

class Extreme<T> extends ExtremeHeap<T> implements Accumulator<NonNullable<T> | undefined, T> {
  override add(input: T): void {
    if (!isMissing(input)) super.add(input);
  }

  result(): NonNullable<T> | undefined {
    return this.first as NonNullable<T> | undefined;
  }
}

function extremeOf<V, T>(
  kind: string,
  select: (value: V, key: unknown) => T,
  order: (a: unknown, b: unknown) => number,
): Reducer<V, NonNullable<T> | undefined, T> {
  requireFunction(kind, "select", select);
  return {
    select(value: V, key?: unknown): T {
      const input = select(value, key);
      requireComparable(input);
      return input;
    },
    start: (): Extreme<T> => new Extreme(order),
  };
}

/**
 * The least input by core's `compare`, or `undefined` with none. It skips missing values, and a
 * changed row costs O(log n). An input with no natural order is a `TypeError` for its row.
 *
 * @param select Gives the value to compare for a row.
 */
export function min<V, T>(
  select: (value: V, key: unknown) => T,
): Reducer<V, NonNullable<T> | undefined, T> {
  return extremeOf("min", select, compare);
}

/**
 * The greatest input. In all else it is as {@link min}.
 *
 * @param select Gives the value to compare for a row.
 */
export function max<V, T>(
  select: (value: V, key: unknown) => T,
): Reducer<V, NonNullable<T> | undefined, T> {
  return extremeOf("max", select, compareDescending);
}
