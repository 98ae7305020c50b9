import { isDeepStrictEqual, styleText } from "node:util";
import { signal } from "@tendril/core";
import { HashTable, max, summarize } from "@tendril/hashtable";
import { animate } from "./animate.js";
import { readAirports, readFlights } from "./data.js";
import { drawBoard } from "./draw.js";
import { liveBoard } from "./query.js";
import { recomputeBoard } from "./recompute.js";
import type { Flight } from "./records.js";
import { isRecent, replay } from "./replay.js";
import { timeLiveBoard, timeRecomputing } from "./timing.js";

const THRESHOLD = 15;
const flights = readFlights();
const airports = new HashTable(readAirports());

// The board is made once, over an empty table. From then on it keeps itself current.
const recent = new HashTable<number, Flight>();
const board = liveBoard(recent, airports, signal(THRESHOLD));
const totals = summarize(recent, { newest: max((flight) => flight.time) });
const draw = (lines = board.toArray()): string => drawBoard(lines, THRESHOLD, totals.get().newest);

if (process.stdout.isTTY) {
  await animate(replay(flights, recent), draw);
} else {
  Array.from(replay(flights, recent));
  console.log(draw());
}

const lastDays = flights.filter((flight) => isRecent(flight, flights[flights.length - 1]));
const recomputed = recomputeBoard(lastDays, airports, THRESHOLD);
if (isDeepStrictEqual(board.toArray(), recomputed)) {
  console.log(`\nThe live board ${styleText("green", "agrees")} with plain recomputation.`);
} else {
  console.error("\nThe live board differs from plain recomputation, which gives:\n");
  console.error(draw(recomputed));
  process.exitCode = 1;
}

const live = timeLiveBoard(flights, airports, THRESHOLD).toFixed(1);
const plain = timeRecomputing(flights, airports, THRESHOLD).toFixed(1);
console.log(`Time per change: ${live} µs live, ${plain} µs recomputing.`);
console.log(
  `${flights.length.toLocaleString("en-US")} flights, from the US Bureau of Transportation Statistics.`,
);
