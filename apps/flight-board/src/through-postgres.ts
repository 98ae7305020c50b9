import { setTimeout } from "node:timers/promises";
import { isDeepStrictEqual, styleText } from "node:util";
import { effect, signal } from "@tendril/core";
import { HashTable, max, summarize } from "@tendril/hashtable";
import { replicate } from "@tendril/postgres";
import logUpdate from "log-update";
import pg from "pg";
import { Cluster, findPrograms, HOW_TO_INSTALL } from "throwaway-postgres";
import { FRAME_MILLISECONDS, playFrame } from "./animate.js";
import { readAirports, readFlights } from "./data.js";
import { createTables, FlightWriter, selectBoard } from "./database.js";
import { drawBoard } from "./draw.js";
import { liveBoard } from "./query.js";
import type { Airport, Flight } from "./records.js";
import { replay } from "./replay.js";

const THRESHOLD = 15;

if (findPrograms() === undefined) {
  console.error(HOW_TO_INSTALL);
  process.exit(1);
}

// It is removed when this process ends.
const { url } = await Cluster.start();
const client = new pg.Client(url);
await client.connect();
await createTables(client, readAirports());

// This program writes only to the database. The replica fills these tables, and the board follows.
const flights = new HashTable<number, Flight>();
const airports = new HashTable<string, Airport>();
const replica = await replicate({
  connection: url,
  publication: "board",
  tables: { flights, airports },
});
const board = liveBoard(flights, airports, signal(THRESHOLD));
const totals = summarize(flights, { newest: max((flight) => flight.time) });
const draw = (lines = board.toArray()): string => drawBoard(lines, THRESHOLD, totals.get().newest);

const { isTTY } = process.stdout;
if (isTTY) effect(() => logUpdate(draw()));
const all = readFlights();
const writer = new FlightWriter(client);
const steps = replay(all, writer);
let transactions = 0;
for (let hasMore = true; hasMore; transactions++) {
  hasMore = playFrame(steps);
  await writer.commit();
  if (isTTY) await setTimeout(FRAME_MILLISECONDS);
}
await replica.caughtUp();
if (isTTY) logUpdate.done();
else console.log(draw());

const selected = await selectBoard(client, THRESHOLD);
if (isDeepStrictEqual(board.toArray(), selected)) {
  console.log(`\nThe live board ${styleText("green", "agrees")} with PostgreSQL's GROUP BY.`);
} else {
  console.error("\nThe live board differs from PostgreSQL's GROUP BY, which gives:\n");
  console.error(draw(selected));
  process.exitCode = 1;
}
console.log(
  `${all.length.toLocaleString("en-US")} flights in ${transactions} transactions, ` +
    "from the US Bureau of Transportation Statistics.",
);

await replica.close();
await client.end();
