import type { Accumulator, Reducer } from "./reducer.js";

class Counter implements Accumulator<number, unknown> {
  private rows = 0;

  add(): void {
    this.rows++;
  }

  remove(): void {
    this.rows--;
  }

  result(): number {
    return this.rows;
  }
}

/** The number of rows. */
export function count(): Reducer<unknown, number> {
  // It selects nothing, which a view need not remember for each row.
  return { select: (): undefined => undefined, start: (): Counter => new Counter() };
}
