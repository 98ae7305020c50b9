import { batch, type Stop } from "@tendril/core";
import { compareBy, Inspectable, requireFunction } from "@tendril/core/internal";
import { emitTo } from "./delivery.js";
import { EventIterator } from "./event-iterator.js";
import { ListenerList } from "./listener-list.js";
import {
  type EventsOptions,
  type ListenOptions,
  readLabel,
  readTerms,
  type SourceOptions,
  type Terms,
  type WaitOptions,
} from "./options.js";
import { SELF } from "./self.js";
import { turnAway } from "./subscription.js";
import { type Listen, waitFor } from "./wait.js";

/**
 * One kind of event, which carries one value. Every event is delivered at once, inside a batch too.
 *
 * @example
 * ```ts
 * const saved = new Subject<string>();
 * saved.on((path) => console.log(`Saved ${path}`));
 * saved.emit("notes.txt");
 * ```
 */
export class Subject<T = void> extends Inspectable {
  declare private readonly [SELF]: this;
  readonly #listeners = new ListenerList();
  readonly #label: string;
  #isClosed = false;

  /**
   * Makes a subject with no listeners. It has no owner, and needs no closing.
   *
   * @param options A name for error messages.
   */
  constructor(options?: SourceOptions) {
    super();
    compareBy(this, this.toJSON);
    this[SELF] = this;
    this.#label = readLabel("Subject", options);
  }

  /**
   * Calls `listener` at each later event, untracked and with no owner. Each call of `on` is a
   * subscription of its own, even for the same function. O(1) amortised.
   *
   * @param listener Gets the emitted value.
   * @param options A priority, and a signal that ends the subscription.
   * @returns A function that ends the subscription. It also ends with its owner.
   * @throws TypeError if the listener is not a function, or an option has the wrong type, and
   * RangeError for a priority of `NaN`.
   */
  on(listener: (value: T) => void, options?: ListenOptions): Stop {
    return this[SELF].#add(readTerms(this[SELF].#label, listener, options));
  }

  /**
   * As {@link on}, for the next event only. The subscription ends before the listener is called.
   *
   * @param listener Gets the emitted value.
   * @param options A priority, and a signal that ends the subscription.
   */
  once(listener: (value: T) => void, options?: ListenOptions): Stop {
    return this[SELF].#add(readTerms(this[SELF].#label, listener, options, true));
  }

  /**
   * Ends the newest subscription of this function, if it has any. O(1) amortised.
   *
   * @param listener The function that was given to `on` or `once`.
   */
  off(listener: (value: T) => void): void {
    requireFunction(this[SELF].#label, "listener", listener);
    this[SELF].#listeners.remove(listener);
  }

  /**
   * Calls the listeners, highest priority first. One that is added meanwhile is not called, and nor
   * is one that is removed before its turn.
   *
   * @param value What each listener gets.
   * @returns Whether any listener was called.
   * @throws After all have run: what a listener threw, unless an `onError` of its owner took it.
   * Several errors make an `AggregateError`.
   */
  emit(value: T): boolean {
    return emitTo(this[SELF].#listeners, value);
  }

  /**
   * A promise of the next event, or the next that passes `where`. It rejects with a `ClosedError` if
   * the subject closes or the current owner stops first, and with the signal's reason if that aborts
   * first.
   *
   * @param options A test that the event must pass, and a signal that aborts the wait.
   */
  wait(options?: WaitOptions<[value: T]>): Promise<T> {
    return waitFor(this[SELF].#label, this[SELF].#listen(), options, (value): [T] => [value]);
  }

  /**
   * The events from now on, for `for await`. The iterator ends, after yielding what it holds, when
   * the subject closes or the current owner stops. If more than `capacity` events are unread, it
   * stops listening, yields them, and throws a `RangeError`.
   *
   * @param options How many unread events to hold, and a signal that aborts the iterator.
   */
  events(options?: EventsOptions): AsyncIterableIterator<T> {
    return new EventIterator(this[SELF].#label, this[SELF].#listen(), options);
  }

  /** How many subscriptions are live, with waits and iterators. It is not reactive. */
  listenerCount(): number {
    return this[SELF].#listeners.size;
  }

  /** Ends every subscription, and stays open. Waits and iterators end as at {@link close}. */
  removeAllListeners(): void {
    batch(() => this[SELF].#listeners.clear());
  }

  /** Ends every subscription, for good: `emit` then gives `false`, and `on` adds nothing. */
  close(): void {
    this[SELF].#isClosed = true;
    batch(() => this[SELF].#listeners.clear());
  }

  /** What `JSON.stringify` and `console.log` show. */
  toJSON(): { listeners: number; closed: boolean } {
    return { listeners: this.listenerCount(), closed: this[SELF].#isClosed };
  }

  /** The name that it is printed with. */
  get [Symbol.toStringTag](): string {
    return "Subject";
  }

  #add(terms: Terms): Stop {
    return this.#isClosed ? turnAway(terms) : this.#listeners.add(terms);
  }

  #listen(): Listen<T> {
    return (listener, options) => this.#add(readTerms(this.#label, listener, options));
  }
}
