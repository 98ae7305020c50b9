import { batch, untracked, type Writable } from "@tendril/core";
import {
  compareBy,
  type Explained,
  flush,
  isTracking,
  onUndo,
  Probe,
  type Question,
  readOptions,
  requireFunction,
  WritableValue,
} from "@tendril/core/internal";
import { markUncached } from "./uncached.js";

/** The two functions behind an {@link accessor}. */
export interface AccessorOptions<T> {
  /** Called at every read. The reader subscribes to whatever it reads. */
  get: () => T;
  /** Called once for every write, untracked and in a batch. */
  set: (value: T) => void;
}

/** A `Writable` over two functions. */
export interface Accessor<T> extends Writable<T> {
  /** Says that the backend has changed by itself, and wakes the readers. */
  notify(): void;
}

/** What a reader was given, and how far the accessor's history had come by then. */
interface Reading {
  readonly lastWrite: number;
  readonly notices: number;
  readonly failures: number;
  value?: unknown;
}

class BackedValue<T> extends WritableValue<T> implements Accessor<T> {
  readonly #backend: AccessorOptions<T>;
  readonly #probe = new Probe({
    topic: { subject: "accessor" },
    answerIn: (seen) => (seen as Reading).value,
    hasChanged: (seen) => this.#hasChanged(seen as Reading),
    answerNow: () => ({ ...this.#beginReading(), value: this.#backend.get() }),
  } as Question & Explained);
  #writes = 0;
  /** The number of the last write that was not rolled back. */
  #lastWrite = 0;
  #notices = 0;
  /** Counts the writes that threw or were rolled back. */
  #failures = 0;

  constructor(backend: AccessorOptions<T>) {
    super();
    compareBy(this, this.get);
    this.#backend = backend;
    markUncached(this);
  }

  get [Symbol.toStringTag](): string {
    return "Accessor";
  }

  get(): T {
    if (!isTracking()) return this.#backend.get();
    const reading = this.#beginReading();
    // Before the backend is asked, so that a reader stays subscribed if that throws.
    this.#probe.track(reading);
    const value = this.#backend.get();
    reading.value = value;
    return value;
  }

  set(value: T): void {
    batch(() => {
      const previous = this.#lastWrite;
      try {
        untracked(() => this.#backend.set(value));
      } catch (error) {
        this.#noteFailure();
        throw error;
      }
      this.#lastWrite = ++this.#writes;
      this.#probe.notify();
      onUndo(() => {
        this.#lastWrite = previous;
        this.#noteFailure();
      });
    });
  }

  notify(): void {
    this.#notices++;
    this.#probe.notify();
    flush();
  }

  #beginReading(): Reading {
    return { lastWrite: this.#lastWrite, notices: this.#notices, failures: this.#failures };
  }

  #noteFailure(): void {
    this.#failures++;
    this.#probe.notify();
  }

  #hasChanged(seen: Reading): boolean {
    if (seen.lastWrite !== this.#lastWrite || seen.notices !== this.#notices) return true;
    // A failed write leaves signals as they were, but not an outside backend. Only asking tells.
    return seen.failures !== this.#failures && !Object.is(seen.value, this.#backend.get());
  }
}

/**
 * A `Writable` over two functions: a computation that can be written, or a backend outside the
 * graph, such as a register, a `DataView` or storage. Nothing is cached.
 *
 * A write calls `set` once and then wakes the readers, without asking whether the value changed.
 * After a write that threw or was rolled back, they wake only if `get` gives something else.
 *
 * @param options The functions that read and write the value.
 * @example
 * ```ts
 * const length = accessor({ get: () => view.getUint16(2), set: (n) => view.setUint16(2, n) });
 * ```
 */
export function accessor<T>(options: AccessorOptions<T>): Accessor<T> {
  const { get, set } = readOptions("accessor", options);
  requireFunction("accessor", "get", get);
  requireFunction("accessor", "set", set);
  return new BackedValue(options);
}
