import type { Trial } from "../../harness/workload.js";
import type { Flight } from "./flights.js";

/** Loads the flights, and gives a function that moves the threshold and returns each hour's count. */
export type Slider = (flights: Flight[], threshold: number) => (threshold: number) => number[];

/** A result that is on screen. */
export interface Opened<Item> {
  items(): Iterable<Item>;
  close?(): void;
}

/** Loads the flights, and gives a function that builds a result from them. */
export type Question<Item> = (flights: Flight[]) => () => Opened<Item>;

/** Times moving a threshold there and back. Both answers are checked. */
export function sliding(slider: Slider, flights: Flight[], from: number, to: number): Trial {
  const move = slider(flights, from);
  return { operations: 2, run: () => [move(to), move(from)] };
}

/** Times building a result from rows that are already loaded. The last one is closed off the clock. */
export function asking<Item>(
  question: Question<Item>,
  flights: Flight[],
  summarize: (items: Item[]) => unknown,
): Trial {
  const open = question(flights);
  let opened: Opened<Item> | undefined;
  return {
    operations: 1,
    // It also compiles the code, which would otherwise be weighed with the first result.
    resident: question(flights.filter(({ index }) => index % 20 === 0))(),
    prepare() {
      opened?.close?.();
      opened = undefined;
    },
    run() {
      opened = open();
    },
    result: () => opened && summarize([...opened.items()]),
  };
}
