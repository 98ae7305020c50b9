import * as ivm from "@tanstack/db-ivm";
import type { BoardLine, Flight } from "flight-board";
import { showRanking } from "../live-query/contenders/db-ivm.js";
import { type Board, byFlightsThenCode, THRESHOLD } from "./board.js";

/** A reducer of our own, with the city looked up in it. The threshold and airports are fixed. */
export const board: Board = (airports, show) => {
  function lineOf(members: [[index: number, Flight], count: number][]): [BoardLine, number][] {
    if (members.length === 0) return [];
    let total = 0;
    let worstDelay = -Infinity;
    for (const member of members) {
      const { delay } = member[0][1];
      total += delay;
      worstDelay = Math.max(worstDelay, delay);
    }
    const code = members[0][0][1].origin;
    const flights = members.length;
    const city = airports.get(code)?.city;
    return [[{ code, city, flights, meanDelay: total / flights, worstDelay }, 1]];
  }

  // Retracting the very object that was added spares db-ivm from hashing it.
  const table = new Map<number, [origin: string, [number, Flight]]>();
  const graph = new ivm.D2();
  const input = graph.newInput<[string, [number, Flight]]>();
  input.pipe(
    ivm.filter((row) => row[1][1].delay >= THRESHOLD),
    ivm.reduce(lineOf),
    ivm.topKWithFractionalIndex(byFlightsThenCode, { limit: 10 }),
    ivm.output(showRanking(show)),
  );
  graph.finalize();

  function send(index: number, count: number): void {
    const row = table.get(index);
    if (row) input.sendData(new ivm.MultiSet([[row, count]]));
    graph.run();
  }

  return {
    set(index, flight) {
      table.set(index, [flight.origin, [index, flight]]);
      send(index, 1);
    },
    delete(index) {
      send(index, -1);
      table.delete(index);
    },
  };
};
