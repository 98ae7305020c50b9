import type { Flight } from "./records.js";

/** How long a flight stays in the table. */
export const WINDOW_DAYS = 30;

/** Whether a flight is less than `WINDOW_DAYS` older than the newest. */
export function isRecent(flight: Flight, newest: Flight): boolean {
  return newest.time - flight.time < WINDOW_DAYS * 24 * 60 * 60 * 1000;
}

/**
 * Plays flights, oldest first, into a table that keeps only the recent ones. Each step adds one
 * flight under its index, drops those that it makes too old, and yields it.
 */
export function* replay(
  flights: readonly Flight[],
  table: { set(index: number, flight: Flight): unknown; delete(index: number): unknown },
): Generator<Flight, void> {
  let oldest = 0;
  for (const [index, flight] of flights.entries()) {
    while (!isRecent(flights[oldest], flight)) table.delete(oldest++);
    table.set(index, flight);
    yield flight;
  }
}
