import type { Airport, BoardLine, Flight } from "flight-board";

/** The minutes from which a flight counts as delayed. */
export const THRESHOLD = 15;

/** Makes an empty table of flights, which calls `show` with the board whenever that changes. */
export type Board = (
  airports: ReadonlyMap<string, Airport>,
  show: (lines: readonly BoardLine[]) => void,
) => { set(index: number, flight: Flight): unknown; delete(index: number): unknown };

/** The board's order. */
export const byFlightsThenCode = (a: BoardLine, b: BoardLine): number =>
  b.flights - a.flights || (a.code < b.code ? -1 : a.code > b.code ? 1 : 0);
