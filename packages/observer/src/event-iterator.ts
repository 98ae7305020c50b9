import type { Stop } from "@tendril/core";
import {
  endOnDispose,
  type Failure,
  POSITIVE_OR_INFINITY,
  readNumber,
  readOptions,
  readSignal,
} from "@tendril/core/internal";
import { Fifo } from "./fifo.js";
import { type EventsOptions, ON_END } from "./options.js";
import type { Listen } from "./wait.js";

const DEFAULT_CAPACITY = 65_536;

type Step<T> = IteratorResult<T, undefined>;

/** The events of one subscription, held until they are asked for. */
export class EventIterator<T> implements AsyncIterableIterator<T> {
  declare [Symbol.asyncDispose]: () => Promise<void>;
  #unread = new Fifo<T>();
  /** The calls of `next` that are waiting. There are none while there are unread events. */
  readonly #waiting = new Fifo<(step: Step<T> | Promise<Step<T>>) => void>();
  #isListening = true;
  /** What to throw, once, after the last event. */
  #failure: Failure | undefined;
  readonly #stop: Stop;

  constructor(source: string, listen: Listen<T>, options: EventsOptions | undefined) {
    const { capacity = DEFAULT_CAPACITY } = readOptions(source, options);
    const signal = readSignal(source, options);
    readNumber(source, "capacity", capacity, POSITIVE_OR_INFINITY);
    const onEvent = (value: T): void => {
      if (this.#waiting.size > 0) {
        this.#waiting.shift()({ done: false, value });
      } else if (this.#unread.size < capacity) {
        this.#unread.push(value);
      } else {
        const cause = `more events were unread than the iterator's capacity of ${capacity}`;
        this.#failure = { error: new RangeError(`${source}: ${cause}`) };
        this.#stop();
      }
    };
    const onEnd = (): void => {
      this.#isListening = false;
      if (signal?.aborted) this.#failure ??= { error: signal.reason };
      while (this.#waiting.size > 0) this.#waiting.shift()(this.#finish());
    };
    this.#stop = listen(onEvent, { signal, [ON_END]: onEnd });
    endOnDispose(this);
  }

  // The tag keeps Vue's proxies off, which could not reach the private fields.
  get [Symbol.toStringTag](): string {
    return "EventIterator";
  }

  [Symbol.asyncIterator](): this {
    return this;
  }

  next(): Promise<Step<T>> {
    if (this.#unread.size > 0) return Promise.resolve({ done: false, value: this.#unread.shift() });
    if (!this.#isListening) return this.#finish();
    return new Promise((resolve) => this.#waiting.push(resolve));
  }

  async return(value?: unknown): Promise<IteratorResult<T>> {
    this.#stop();
    this.#unread = new Fifo();
    this.#failure = undefined;
    return { done: true, value: await value };
  }

  async #finish(): Promise<Step<T>> {
    const failure = this.#failure;
    this.#failure = undefined;
    if (failure !== undefined) throw failure.error;
    return { done: true, value: undefined };
  }
}
