import { effect, scope, signal } from "@tendril/core";
import { HashTable } from "@tendril/hashtable";
import { liveBoard } from "./query.js";
import { recomputeBoard } from "./recompute.js";
import type { Airport, Flight } from "./records.js";
import { replay } from "./replay.js";

/** Microseconds for a watched live board to follow one added or dropped flight. */
export function timeLiveBoard(
  flights: readonly Flight[],
  airports: HashTable<string, Airport>,
  threshold: number,
): number {
  const recent = new HashTable<number, Flight>();
  const stop = scope(() => {
    const board = liveBoard(recent, airports, signal(threshold));
    effect(() => board.toArray());
  });
  const start = performance.now();
  const added = [...replay(flights, recent)].length;
  const elapsed = performance.now() - start;
  stop();
  const dropped = added - recent.size;
  return (1000 * elapsed) / (added + dropped);
}

/** Microseconds to recompute the board. Doing so at every change is slow, so it takes a sample. */
export function timeRecomputing(
  flights: readonly Flight[],
  airports: ReadonlyMap<string, Airport>,
  threshold: number,
): number {
  const recent = new Map<number, Flight>();
  let steps = 0;
  let samples = 0;
  let elapsed = 0;
  for (const _ of replay(flights, recent)) {
    if (steps++ % 40 !== 0) continue;
    const rows = [...recent.values()];
    const start = performance.now();
    recomputeBoard(rows, airports, threshold);
    elapsed += performance.now() - start;
    samples++;
  }
  return (1000 * elapsed) / samples;
}
