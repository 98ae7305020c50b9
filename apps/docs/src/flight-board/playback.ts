import { effect, type Stop, scope, signal } from "@tendril/core";
import { HashTable } from "@tendril/hashtable";
import type { Airport, BoardLine, Flight } from "flight-board";
import { liveBoard, recomputeBoard, replay } from "flight-board";
import type { FlightData } from "./flights.data.js";
import { MeanTime } from "./mean-time.js";

/** Until then the browser is still compiling both ways, and the table is nearly empty. */
const WARM_UP_FLIGHTS = 2000;

/** What the page shows. */
export interface Frame {
  lines: readonly BoardLine[];
  /** Whether recomputing gave the same lines. */
  agrees: boolean;
  played: number;
  rows: number;
  /** When the newest flight left. */
  time: number;
  /** Mean microseconds per added or dropped flight. */
  liveTime: number | undefined;
  /** Mean microseconds per recomputation. */
  recomputeTime: number | undefined;
}

/** Plays the flights through the live board, and times that beside recomputing the board. */
export class Playback {
  readonly stop: Stop;
  readonly #flights: readonly Flight[];
  readonly #airports: HashTable<string, Airport>;
  readonly #recent = new HashTable<number, Flight>();
  readonly #threshold = signal(0);
  readonly #steps: Iterator<Flight>;
  readonly #liveTime = new MeanTime();
  readonly #recomputeTime = new MeanTime();
  #lines: readonly BoardLine[] = [];
  #played = 0;

  constructor({ flights, airports }: FlightData, threshold: number) {
    this.#flights = flights;
    this.#airports = new HashTable(airports);
    this.#threshold.set(threshold);
    this.#steps = replay(flights, this.#recent);
    this.stop = scope(() => {
      const board = liveBoard(this.#recent, this.#airports, this.#threshold);
      effect(() => {
        this.#lines = board.toArray();
      });
    });
  }

  /** Plays some flights. They are not batched, so that the board follows every single change. */
  advance(count: number): Frame {
    const end = Math.min(this.#played + count, this.#flights.length);
    const changesBefore = this.#changes;
    const start = performance.now();
    for (; this.#played < end; this.#played++) this.#steps.next();
    this.#record(this.#liveTime, start, this.#changes - changesBefore);
    return this.#frame();
  }

  setThreshold(minutes: number): Frame {
    this.#threshold.set(minutes);
    return this.#frame();
  }

  get #changes(): number {
    const dropped = this.#played - this.#recent.size;
    return this.#played + dropped;
  }

  #record(mean: MeanTime, start: number, count: number): void {
    if (this.#played > WARM_UP_FLIGHTS) mean.add(performance.now() - start, count);
  }

  #frame(): Frame {
    const rows = [...this.#recent.values()];
    const start = performance.now();
    const recomputed = recomputeBoard(rows, this.#airports, this.#threshold.peek());
    this.#record(this.#recomputeTime, start, 1);
    return {
      lines: this.#lines,
      agrees: JSON.stringify(this.#lines) === JSON.stringify(recomputed),
      played: this.#played,
      rows: rows.length,
      time: this.#flights[this.#played - 1].time,
      liveTime: this.#liveTime.microseconds,
      recomputeTime: this.#recomputeTime.microseconds,
    };
  }
}
