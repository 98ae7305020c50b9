import type { Readable, Stop } from "@tendril/core";
import { compareBy, dispose, flush, mustBe, ReadableValue, Signal } from "@tendril/core/internal";
import { Emitter, type EventMap } from "./emitter.js";
import { Subject } from "./subject.js";

/** The last value of an event, as {@link latest} gives it. */
export interface Latest<T> extends Readable<T>, Disposable {
  /** Stops listening, and keeps the value that it has. It is safe to call twice. */
  stop(): void;
}

class LatestValue<T> extends ReadableValue<T> implements Latest<T> {
  declare [Symbol.dispose]: () => void;
  readonly #value: Signal<T>;
  readonly #stop: Stop;

  constructor(initial: T, listen: (listener: (value: T) => void) => Stop) {
    super();
    compareBy(this, this.get);
    this.#value = new Signal(initial, { subject: "latest" });
    this.#stop = listen((value) => {
      // A transaction cannot take an event back, so it does not take this back either.
      this.#value.overwrite(value);
      flush();
    });
    Object.defineProperty(this, dispose, { value: this.#stop });
  }

  get [Symbol.toStringTag](): string {
    return "Latest";
  }

  get(): T {
    return this.#value.get();
  }

  stop(): void {
    this.#stop();
  }
}

/**
 * Turns events into state: the last value that a subject emitted, or `initial` before the first. That
 * may be `null` or `undefined` whatever the subject's type.
 *
 * Readers wake when the value differs by `Object.is`. No transaction undoes it. It listens until it is
 * stopped, its owner stops, or the source closes.
 *
 * @param subject The subject to listen to.
 * @param initial The value until the first event.
 * @example
 * ```ts
 * const price = latest(trades, 0);
 * effect(() => console.log(price.get()));
 * ```
 */
export function latest<T, Initial extends T | null | undefined = T>(
  subject: Subject<T>,
  initial: Initial,
): Latest<T | Extract<Initial, null | undefined>>;
/**
 * The first argument of an emitter's last event of this name, or `initial` before the first.
 *
 * @param emitter The emitter to listen to.
 * @param name The event to follow.
 * @param initial The value until the first event.
 */
export function latest<
  Events extends EventMap<Events>,
  Name extends keyof Events,
  Initial extends Events[Name][0] | null | undefined = Events[Name][0],
>(
  emitter: Emitter<Events>,
  name: Name,
  initial: Initial,
): Latest<Events[Name][0] | Extract<Initial, null | undefined>>;
export function latest(source: unknown, second: unknown, third?: unknown): Latest<unknown> {
  if (source instanceof Subject) return new LatestValue(second, (listener) => source.on(listener));
  if (source instanceof Emitter) {
    return new LatestValue(third, (listener) => source.on(second as string, listener));
  }
  throw new TypeError(mustBe("latest", "source", "a Subject or an Emitter", source));
}
