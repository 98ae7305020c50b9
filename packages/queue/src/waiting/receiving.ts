import { endOnDispose } from "@tendril/core/internal";
import { closedError } from "../errors.js";
import { Ring } from "../storage/ring.js";
import type { Waiter } from "./waiting-line.js";

/** Stands for no item, since `undefined` can be one. */
export const NOTHING: unique symbol = Symbol();

/** A call that waits for an item. Exactly one of its three endings is called, unless it leaves. */
export interface Receiver<T> extends Waiter {
  resolve(item: T): void;
  /** No item will come. `error` is what the source was closed with, if anything. */
  finish(error: unknown): void;
}

/** A wait that can be given up. */
export interface Wait {
  leave(): void;
}

/** The receiving side of a channel or a shared queue. */
export interface Source<T> {
  /** How messages name it. */
  readonly subject: string;
  /** The next item, if one is there and no receiver is waiting for it. */
  take(): T | typeof NOTHING;
  /** Lines up a receiver for which `take` had nothing. It may be settled before this returns. */
  wait(receiver: Receiver<T>): Wait | undefined;
}

export function receive<T>(source: Source<T>, signal: AbortSignal | undefined): Promise<T> {
  return new Promise((resolve, reject) => {
    if (signal?.aborted) throw signal.reason;
    const item = source.take();
    if (item !== NOTHING) return resolve(item);
    const finish = (error: unknown): void =>
      reject(error === undefined ? closedError(source.subject) : error);
    source.wait({ signal, resolve, reject, finish });
  });
}

/** A call of an iterator's `next` that has to wait. */
class PendingStep<T> implements Receiver<T> {
  wait: Wait | undefined = undefined;

  constructor(
    private readonly pending: Ring<PendingStep<T>>,
    private readonly settle: (result: IteratorResult<T, undefined>) => void,
    private readonly fail: (error: unknown) => void,
  ) {
    pending.push(this);
  }

  // Receivers are served in order, so the step that ends is always the first of those pending.

  resolve(value: T): void {
    this.pending.shift();
    this.settle({ value, done: false });
  }

  reject(error: unknown): void {
    this.pending.shift();
    this.fail(error);
  }

  finish(error: unknown): void {
    this.pending.shift();
    if (error === undefined) this.settle({ value: undefined, done: true });
    else this.fail(error);
  }
}

/**
 * Receives until the source ends. It is not a generator, whose `return` would queue behind a
 * pending `next` and so let that take one more item.
 */
export class ReceivingIterator<T> implements AsyncIterableIterator<T> {
  declare [Symbol.asyncDispose]: () => Promise<void>;
  readonly #pending = new Ring<PendingStep<T>>();
  #source: Source<T> | undefined;

  constructor(source: Source<T>) {
    this.#source = source;
    endOnDispose(this);
  }

  // The tag also keeps Vue's proxies off, through which private fields cannot be read.
  get [Symbol.toStringTag](): string {
    return "AsyncIterator";
  }

  next(): Promise<IteratorResult<T, undefined>> {
    const source = this.#source;
    if (source === undefined) return Promise.resolve({ value: undefined, done: true });
    try {
      const value = source.take();
      return value === NOTHING ? this.#wait(source) : Promise.resolve({ value, done: false });
    } catch (error) {
      return Promise.reject(error);
    }
  }

  return(): Promise<IteratorResult<T, undefined>> {
    this.#source = undefined;
    for (let step = this.#pending.first; step !== undefined; step = this.#pending.first) {
      step.wait?.leave();
      step.finish(undefined);
    }
    return this.next();
  }

  [Symbol.asyncIterator](): this {
    return this;
  }

  #wait(source: Source<T>): Promise<IteratorResult<T, undefined>> {
    return new Promise((resolve, reject) => {
      const step = new PendingStep(this.#pending, resolve, reject);
      step.wait = source.wait(step);
    });
  }
}
