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
  return { select: (): number => 1, start: (): Counter => new Counter() };
}
