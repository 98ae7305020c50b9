import { type BoardLine, type Flight, isRecent, recomputeBoard, replay } from "flight-board";
import { readAirports, readFlights } from "flight-board/data";
import type { Contender, Workload } from "../../harness/workload.js";
import { type Board, THRESHOLD } from "./board.js";

/** That many of the flights, spread over the three months, and those that the table ends with. */
function sample(size: number): { flights: Flight[]; recent: Flight[] } {
  const all = readFlights();
  const flights = all.filter((_, index) => index % (all.length / size) === 0);
  const recent = flights.filter((flight) => isRecent(flight, flights[size - 1]));
  return { flights, recent };
}

function contender(load: () => Promise<{ board: Board }>): Contender {
  return async (size) => {
    const { board } = await load();
    const { flights, recent } = sample(size);
    const airports = readAirports();
    const resident = board(airports, () => {});
    Array.from(replay(flights, resident));
    let table = resident;
    let shown: readonly BoardLine[];
    return {
      // Every flight is added, and all but the recent ones are dropped.
      operations: 2 * size - recent.length,
      resident,
      prepare() {
        shown = [];
        table = board(airports, (lines) => {
          shown = lines;
        });
      },
      run() {
        Array.from(replay(flights, table));
        return shown;
      },
    };
  };
}

export default {
  title: "Flight board",
  notes: `The query of \`npm start\`, on 20,000 flights from the US Bureau of Transportation Statistics.
Tendril's threshold and airports are live, and the others' are constants.`,
  cases: [
    {
      name: "replay of real flights",
      unit: "change",
      size: { full: 20_000, tiny: 1000 },
      warmUps: 3,
      contenders: {
        tendril: contender(() => import("./tendril.js")),
        "@tanstack/db-ivm": contender(() => import("./db-ivm.js")),
        "by hand": contender(() => import("./by-hand.js")),
      },
      expected: (size) => recomputeBoard(sample(size).recent, readAirports(), THRESHOLD),
    },
  ],
  targets: [{ name: "Flight board: one change", peers: ["@tanstack/db-ivm"] }],
} satisfies Workload;
