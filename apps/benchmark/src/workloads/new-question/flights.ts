import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { randomIntegers, randomUuids } from "../../harness/random.js";

/** One real flight. The data has no ids and no routes, so those are made up. */
export interface Flight {
  /** Its place in the data. */
  index: number;
  id: number | string;
  delay: number;
  distance: number;
  hour: number;
  route: number;
}

/** What flights are joined to. */
export interface Route {
  seats: number;
}

/** How many flights a case has. */
export const FLIGHTS = { full: 200_000, tiny: 2000 };
const ROUTES = 5000;

// The package's own functions would fetch the file from the network.
function readData(): { delay: number; distance: number; time: number }[] {
  const entry = createRequire(import.meta.url).resolve("vega-datasets");
  return JSON.parse(readFileSync(join(dirname(entry), "../data/flights-200k.json"), "utf8"));
}

/** That many of the 200,000 flights, spread over the day. Their ids are their indexes, or UUIDs. */
export function readFlights(count: number, ids?: "UUID"): Flight[] {
  const data = readData();
  const uuids = ids && randomUuids(count);
  const random = randomIntegers();
  return Array.from({ length: count }, (_, index) => {
    const { delay, distance, time } = data[Math.floor((index * data.length) / count)];
    const id = uuids ? uuids[index] : index;
    return { index, id, delay, distance, hour: Math.floor(time), route: random(ROUTES) };
  });
}

/** Every route that a flight can name. */
export function makeRoutes(): Map<number, Route> {
  return new Map(Array.from({ length: ROUTES }, (_, id) => [id, { seats: 50 + id }]));
}
