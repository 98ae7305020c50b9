import type { Flight } from "./fields.js";

/** The flights as columns, which take a quarter of the bytes of objects. */
export type Columns = Record<"delay" | "distance" | "time", number[]>;

/** How many flights are still to arrive at the start, and leave once all have arrived. */
const HELD_BACK = 20_000;

/** The data is in order of time. Steps of a prime mix it, and still visit each flight once. */
const STRIDE = 76_403;

/** An endless supply of flights, made by going round the data. */
export class Feed {
  readonly #columns: Columns;
  readonly #total: number;
  #nextId = 0;
  /** The flights that have arrived and not left, oldest first. */
  readonly flights: Flight[];

  constructor(columns: Columns) {
    this.#columns = columns;
    this.#total = columns.delay.length;
    this.flights = this.#make(this.#total - HELD_BACK);
  }

  advance(count: number): { arriving: Flight[]; leaving: Flight[] } {
    const isFull = this.flights.length + count > this.#total;
    const leaving = this.flights.splice(0, isFull ? HELD_BACK : 0);
    const arriving = this.#make(count);
    this.flights.push(...arriving);
    return { arriving, leaving };
  }

  #make(count: number): Flight[] {
    const { delay, distance, time } = this.#columns;
    return Array.from({ length: count }, () => {
      const id = this.#nextId++;
      const row = (id * STRIDE) % this.#total;
      return { id, delay: delay[row], distance: distance[row], time: time[row] };
    });
  }
}
