import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { parse } from "csv-parse/sync";
import type { Airport, Flight } from "./records.js";

/** The text of a file of vega-datasets, whose own functions would fetch it from the network. */
export function readDataset(name: string): string {
  const entry = createRequire(import.meta.url).resolve("vega-datasets");
  return readFileSync(join(dirname(entry), "../data", name), "utf8");
}

// "2001/01/01 00:47" has no zone. Reading it as UTC keeps this machine's zone out of the result.
function parseTime(date: string): number {
  return Date.parse(`${date.replaceAll("/", "-").replace(" ", "T")}Z`);
}

/** 20,000 US flights of 2001, oldest first, from the US Bureau of Transportation Statistics. */
export function readFlights(): Flight[] {
  const rows: { date: string; origin: string; delay: number }[] = JSON.parse(
    readDataset("flights-20k.json"),
  );
  return rows
    .map(({ date, origin, delay }) => ({ time: parseTime(date), origin, delay }))
    .sort((a, b) => a.time - b.time);
}

/** US airports, by code. */
export function readAirports(): Map<string, Airport> {
  const rows = parse<{ iata: string; city: string }>(readDataset("airports.csv"), {
    columns: true,
  });
  return new Map(rows.map(({ iata, city }) => [iata, { city }]));
}
