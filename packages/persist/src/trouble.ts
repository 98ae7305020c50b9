import { signal } from "@tendril/core";
import { shielded } from "./graph.js";
import { toError } from "./messages.js";
import { unref } from "./unref.js";

const FIRST_DELAY = 250;
const LONGEST_DELAY = 30_000;

/** A run of failures to save: its error, its one report, and the timer for the next try. */
export class Trouble {
  readonly error = signal<Error | undefined>(undefined);
  #delay = FIRST_DELAY;
  #timer: ReturnType<typeof setTimeout> | undefined;

  constructor(private readonly onError: (error: Error) => void = warn) {}

  /** Notes a failure, and returns it as an `Error`. */
  report(thrown: unknown): Error {
    const error = toError(thrown);
    const earlier = this.error.peek();
    // The same failure again is no news to the readers of `error`.
    if (earlier?.message === error.message && earlier.name === error.name) return earlier;
    shielded(() => this.error.set(error));
    const { onError } = this;
    if (earlier === undefined) shielded(() => onError(error));
    return error;
  }

  /** Calls `retry` after a delay, which doubles each time that it has run out. */
  retryLater(retry: () => void): void {
    if (this.#timer !== undefined) return;
    this.#timer = setTimeout(() => {
      this.#timer = undefined;
      this.#delay = Math.min(2 * this.#delay, LONGEST_DELAY);
      retry();
    }, this.#delay);
    unref(this.#timer);
  }

  cancelRetry(): void {
    clearTimeout(this.#timer);
    this.#timer = undefined;
  }

  end(): void {
    if (this.error.peek() === undefined) return;
    this.cancelRetry();
    this.#delay = FIRST_DELAY;
    shielded(() => this.error.set(undefined));
  }
}

function warn(error: Error): void {
  console.warn("persist: saving has failed. The changes are kept in memory.", error);
}
