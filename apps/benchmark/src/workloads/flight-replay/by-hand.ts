import type { BoardLine, Flight } from "flight-board";
import { type Board, byFlightsThenCode, THRESHOLD } from "./board.js";

/** The floor: redo one airport's line, and move it. It relies on the oldest flight leaving first. */
export const board: Board = (airports, show) => {
  const table = new Map<number, Flight>();
  const delaysByOrigin = new Map<string, number[]>();
  const ranking: BoardLine[] = [];

  function redo(code: string, delays: number[]): void {
    const from = ranking.findIndex((line) => line.code === code);
    if (from >= 0) ranking.splice(from, 1);
    const line = {
      code,
      city: airports.get(code)?.city,
      flights: delays.length,
      meanDelay: delays.reduce((a, b) => a + b, 0) / delays.length,
      worstDelay: Math.max(...delays),
    };
    const to = ranking.findLastIndex((other) => byFlightsThenCode(other, line) < 0) + 1;
    if (delays.length > 0) ranking.splice(to, 0, line);
    if (to < 10 || (from >= 0 && from < 10)) show(ranking.slice(0, 10));
  }

  return {
    set(index, flight) {
      table.set(index, flight);
      if (flight.delay < THRESHOLD) return;
      const delays = delaysByOrigin.get(flight.origin) ?? [];
      delaysByOrigin.set(flight.origin, delays);
      delays.push(flight.delay);
      redo(flight.origin, delays);
    },
    delete(index) {
      const { origin, delay } = table.get(index) as Flight;
      table.delete(index);
      if (delay < THRESHOLD) return;
      const delays = delaysByOrigin.get(origin) as number[];
      delays.shift();
      redo(origin, delays);
    },
  };
};
