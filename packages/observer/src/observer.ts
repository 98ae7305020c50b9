import { onCleanup, type Readable, type Stop, scope } from "@tendril/core";
import {
  compareBy,
  currentOwner,
  dispose,
  flush,
  flushAfter,
  hold,
  Inspectable,
  isReadable,
  mustBe,
  type Owner,
  own,
  requireFunction,
  runUnder,
  Signal,
} from "@tendril/core/internal";
import { Emitter, type EventMap } from "./emitter.js";
import { type InnerOptions, type Listener, ON_END } from "./options.js";
import { Subject } from "./subject.js";
import { turnAway } from "./subscription.js";

/** Subscribes to a source, which calls `onEnd` if it ends the subscription from its side. */
type Join = (onEnd: () => void) => () => void;

/**
 * One object that watches many sources of different types, where either side may end first. Stopping
 * it removes it from every source, and closing a source removes that source from it.
 *
 * Its subscriptions belong to it, wherever `observe` is called. It belongs to the owner that it was
 * made in, whose `onError` takes the errors of its listeners.
 *
 * @example
 * ```ts
 * using observer = new Observer();
 * observer.observe(clock, (time) => console.log(time));
 * observer.observe(bus, "logon", (user) => console.log(user));
 * ```
 */
export class Observer extends Inspectable implements Disposable {
  /** The same as {@link stop}, for `using`. */
  declare [Symbol.dispose]: () => void;

  /** The scope that owns the subscriptions. Absent once it has stopped. */
  #owner: Owner | undefined;
  readonly #stopsBySource = new WeakMap<object, Set<Stop>>();
  readonly #size = new Signal(0, { subject: "Observer" });
  readonly #stop: Stop;

  /** Makes an observer that belongs to the current owner, and observes nothing yet. */
  constructor() {
    super();
    compareBy(this, this.toJSON);
    this.#stop = scope(() => {
      this.#owner = currentOwner();
      onCleanup(() => {
        this.#owner = undefined;
      });
    });
    // A method with a computed name would keep this class in bundles that never use it.
    Object.defineProperty(this, dispose, { value: () => this.stop() });
  }

  /** How many of its subscriptions are live. Readers wake when the number changes. */
  get size(): number {
    return this.#size.get();
  }

  /**
   * Listens to a subject's events, or to a `Readable` as `subscribe` does: now, and after each
   * change. A closed source or a stopped observer adds nothing.
   *
   * @param source The subject or `Readable` to listen to.
   * @param listener Gets each value.
   * @returns A function that ends this one subscription.
   * @throws TypeError for a bad argument. Whenever this call throws, nothing is left subscribed.
   */
  observe<T>(source: Subject<T> | Readable<T>, listener: (value: T) => void): Stop;
  /**
   * Listens to an emitter's events of one name.
   *
   * @param source The emitter to listen to.
   * @param name The event to listen to.
   * @param listener Gets the event's arguments.
   */
  observe<Events extends EventMap<Events>, Name extends keyof Events>(
    source: Emitter<Events>,
    name: Name,
    listener: (...args: Events[Name]) => void,
  ): Stop;
  observe(source: object, second: unknown, third?: unknown): Stop {
    const join = joinerOf(source, second, third);
    if (this.#owner === undefined) return turnAway();
    return runUnder(this.#owner, () => this.#add(source, join));
  }

  /**
   * Ends all of its subscriptions to one source, if it has any.
   *
   * @param source A subject, emitter or `Readable` that was given to `observe`.
   */
  unobserve(source: object): void {
    if (Object(source) !== source) {
      throw new TypeError(mustBe("Observer", "source", "an object", source));
    }
    const errors: unknown[] = [];
    for (const stop of [...(this.#stopsBySource.get(source) ?? [])]) stopInto(errors, stop);
    if (errors.length > 0) throw flushAfter(errors);
    flush();
  }

  /** Ends all of its subscriptions, for good. It is safe to call twice. */
  stop(): void {
    this.#stop();
  }

  /** What `JSON.stringify` and `console.log` show. */
  toJSON(): { size: number; stopped: boolean } {
    return { size: this.size, stopped: this.#owner === undefined };
  }

  /** The name that it is printed with. */
  get [Symbol.toStringTag](): string {
    return "Observer";
  }

  #add(source: object, join: Join): Stop {
    const stops = this.#stopsBySource.get(source) ?? new Set();
    let leave: (() => void) | undefined;
    const stop = own(() => {
      stops.delete(stop);
      if (stops.size === 0) this.#stopsBySource.delete(source);
      this.#size.overwrite(this.#size.peek() - 1);
      leave?.();
    });
    // Recorded before joining, since a Readable calls its listener at once, which may unobserve it.
    this.#stopsBySource.set(source, stops.add(stop));
    this.#size.overwrite(this.#size.peek() + 1);
    try {
      leave = hold(join, stop);
      if (!stops.has(stop)) leave();
      flush();
    } catch (error) {
      const errors = [error];
      stopInto(errors, stop);
      throw flushAfter(errors);
    }
    return stop;
  }
}

/** Checks the arguments of `observe`, and returns the way to subscribe with them. */
function joinerOf(source: unknown, second: unknown, third: unknown): Join {
  const listener = (source instanceof Emitter ? third : second) as Listener;
  const telling = (onEnd: () => void): InnerOptions => ({ [ON_END]: onEnd });
  let join: Join;
  if (source instanceof Emitter)
    join = (onEnd) => source.on(second as string, listener, telling(onEnd));
  else if (source instanceof Subject) join = (onEnd) => source.on(listener, telling(onEnd));
  else if (isReadable(source)) join = () => source.subscribe(listener);
  else throw new TypeError(mustBe("Observer", "source", "a Subject, Emitter or Readable", source));
  requireFunction("Observer", "listener", listener);
  return join;
}

/** Calls `stop` with effects held back, and keeps what its cleanups throw. The caller flushes. */
function stopInto(errors: unknown[], stop: Stop): void {
  try {
    hold(stop, undefined);
  } catch (error) {
    errors.push(error);
  }
}
