import type { Flight } from "./fields.js";

export const LIST_LENGTH = 6;

/** From one value up to, but not including, another. An open end is infinite. */
export interface Range {
  from: number;
  to: number;
}

export const EVERYTHING: Range = { from: -Infinity, to: Infinity };

/** What the page shows. */
export interface Answer {
  /** For each field, the heights of its bars. They count the flights inside the other ranges. */
  histograms: number[][];
  /** How many flights are inside all the ranges. */
  matches: number;
  /** The most delayed of those. */
  list: readonly Flight[];
}

/** A way to work out the answer. */
export interface Dashboard {
  select(field: number, range: Range): void;
  /** The flights that leave are always the oldest. */
  update(arriving: readonly Flight[], leaving: readonly Flight[]): void;
  read(): Answer;
  stop(): void;
}
