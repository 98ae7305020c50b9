import type { Readable } from "@tendril/core";
import type { ReadonlyTable, SortedView } from "@tendril/hashtable";
import {
  aggregate,
  count,
  filter,
  leftJoin,
  mapValues,
  max,
  mean,
  sortBy,
} from "@tendril/hashtable";
import type { Airport, BoardLine, Flight } from "./records.js";

/**
 * The ten airports with the most flights delayed by `threshold` minutes or more, ties by code.
 * The board follows every change to the flights, the airports and the threshold.
 */
export function liveBoard(
  flights: ReadonlyTable<number, Flight>,
  airports: ReadonlyTable<string, Airport>,
  threshold: Readable<number>,
): SortedView<string, BoardLine> {
  const late = filter(flights, (flight) => flight.delay >= threshold.get());
  const byOrigin = aggregate(late, (flight) => flight.origin, {
    flights: count(),
    meanDelay: mean((flight) => flight.delay),
    worstDelay: max((flight) => flight.delay),
  });
  const located = leftJoin(byOrigin, airports, (_, code) => code);
  const lines = mapValues(located, ([delays, airport], code) => {
    return { code, city: airport?.city, ...delays };
  });
  return sortBy(lines, (line) => [-line.flights, line.code], { limit: 10 });
}
