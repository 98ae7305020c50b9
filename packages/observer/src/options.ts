import { label, mustBe, readOptions, readSignal, requireFunction } from "@tendril/core/internal";

/** The options of a `Subject` or an `Emitter`. */
export interface SourceOptions {
  /** A name for error messages. */
  name?: string;
}

/** The options of `on`, `once`, `onAny` and `tap`. */
export interface ListenOptions {
  /** Higher priorities are called first, and equal ones in the order added. By default 0. */
  priority?: number;
  /** Ends the subscription when it aborts. If it already has, nothing is added. */
  signal?: AbortSignal;
}

/** The options of `wait`. `Args` is what a listener of the event gets. */
export interface WaitOptions<Args extends unknown[] = unknown[]> {
  /**
   * Waits for an event that passes this test, which is called as a listener is. If it throws, or
   * returns a promise, the wait rejects.
   */
  where?: (...args: Args) => unknown;
  /** Rejects the wait with the signal's reason when it aborts. */
  signal?: AbortSignal;
}

/** The options of `events`. */
export interface EventsOptions {
  /** Stops listening when it aborts. The iterator yields what it has, then throws the reason. */
  signal?: AbortSignal;
  /** How many unread events to hold: a positive integer or `Infinity`. By default 65,536. */
  capacity?: number;
}

/** The key of an option that only this package can pass. */
export const ON_END: unique symbol = /* @__PURE__ */ Symbol("onEnd");

/** The options of a subscriber that must know when its subscription is over. */
export interface InnerOptions extends ListenOptions {
  /** Called once, however the subscription ends. At once, if there was nothing to add it to. */
  [ON_END]?: () => void;
}

export type Listener = (...args: unknown[]) => unknown;

/** All that a subscriber asked for, checked. */
export interface Terms {
  readonly listener: Listener;
  readonly once: boolean;
  readonly priority: number;
  readonly signal: AbortSignal | undefined;
  readonly onEnd: (() => void) | undefined;
}

/** How messages name a source that was made with these options. */
export function readLabel(kind: string, options: SourceOptions | undefined): string {
  return options === undefined ? kind : label(kind, readOptions(kind, options).name);
}

/** Checks the arguments of a call that subscribes, before anything is changed. */
export function readTerms(
  source: string,
  listener: unknown,
  options: InnerOptions | undefined,
  once = false,
): Terms {
  requireFunction(source, "listener", listener);
  const { priority = 0, [ON_END]: onEnd } = readOptions(source, options);
  if (typeof priority !== "number" || Number.isNaN(priority)) {
    const message = mustBe(source, "priority", "a number", priority);
    throw typeof priority === "number" ? new RangeError(message) : new TypeError(message);
  }
  const signal = readSignal(source, options);
  return { listener: listener as Listener, once, priority, signal, onEnd };
}
