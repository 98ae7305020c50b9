import { batch, type Stop } from "@tendril/core";
import { compareBy, Inspectable, mustBe, requireFunction } from "@tendril/core/internal";
import { emitTo, emitToBoth } from "./delivery.js";
import { EventIterator } from "./event-iterator.js";
import { ListenerList } from "./listener-list.js";
import { NamedLists } from "./named-lists.js";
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

declare const EVENTS: unique symbol;

/** The shape of an emitter's events: each name has the tuple of its arguments. */
export type EventMap<Events> = Record<keyof Events, unknown[]>;

/**
 * Several kinds of event, each with a name and any number of arguments. Every event is delivered at
 * once, inside a batch too. A name is a string, a number or a symbol, and none is special.
 *
 * @example
 * ```ts
 * const bus = new Emitter<{ logon: [user: string, attempt: number]; tick: [] }>();
 * bus.on("logon", (user, attempt) => console.log(user, attempt));
 * bus.emit("logon", "ada", 1);
 * ```
 */
export class Emitter<
  Events extends EventMap<Events> = Record<PropertyKey, unknown[]>,
> extends Inspectable {
  /** @hidden Only a type. Without it, `Events` could not be inferred from a subclass. */
  declare protected readonly [EVENTS]?: Events;
  declare private readonly [SELF]: this;
  readonly #named = new NamedLists();
  readonly #any = new ListenerList();
  readonly #label: string;
  #isClosed = false;

  /**
   * Makes an emitter with no listeners. It has no owner, and needs no closing.
   *
   * @param options A name for error messages.
   */
  constructor(options?: SourceOptions) {
    super();
    compareBy(this, this.toJSON);
    this[SELF] = this;
    this.#label = readLabel("Emitter", options);
  }

  /**
   * Calls `listener` at each later event of this name, untracked and with no owner. Each call of `on`
   * is a subscription of its own, even for the same function. O(1) amortised.
   *
   * @param name The event to listen to.
   * @param listener Gets the event's arguments.
   * @param options A priority, and a signal that ends the subscription.
   * @returns A function that ends the subscription. It also ends with its owner.
   * @throws TypeError if the name, the listener or an option has the wrong type, and
   * RangeError for a priority of `NaN`.
   */
  on<Name extends keyof Events>(
    name: Name,
    listener: (...args: Events[Name]) => void,
    options?: ListenOptions,
  ): Stop;
  /** @hidden Cannot be called. It lets any emitter fit the type that RxJS's `fromEvent` takes. */
  on(name: never, listener: never): Stop;
  on(name: keyof Events, listener: unknown, options?: ListenOptions): Stop {
    this[SELF].#checkName(name);
    return this[SELF].#add(name, readTerms(this[SELF].#label, listener, options));
  }

  /**
   * As {@link on}, for the next event only. The subscription ends before the listener is called.
   *
   * @param name The event to listen to.
   * @param listener Gets the event's arguments.
   * @param options A priority, and a signal that ends the subscription.
   */
  once<Name extends keyof Events>(
    name: Name,
    listener: (...args: Events[Name]) => void,
    options?: ListenOptions,
  ): Stop {
    this[SELF].#checkName(name);
    return this[SELF].#add(name, readTerms(this[SELF].#label, listener, options, true));
  }

  /**
   * As {@link on}, for events of every name. These listeners run after the named ones, and their
   * priorities order them only among themselves.
   *
   * @param listener Gets the event's name, and then its arguments.
   * @param options A priority, and a signal that ends the subscription.
   */
  onAny(listener: (name: keyof Events, ...args: unknown[]) => void, options?: ListenOptions): Stop {
    const terms = readTerms(this[SELF].#label, listener, options);
    return this[SELF].#isClosed ? turnAway(terms) : this[SELF].#any.add(terms);
  }

  /**
   * Ends the newest subscription of this function to this name, if it has any. O(1) amortised.
   *
   * @param name The event that it listens to.
   * @param listener The function that was given to `on` or `once`.
   */
  off<Name extends keyof Events>(name: Name, listener: (...args: Events[Name]) => void): void;
  /** @hidden Cannot be called. As for `on`. */
  off(name: never, listener: never): void;
  off(name: keyof Events, listener: unknown): void {
    this[SELF].#checkName(name);
    requireFunction(this[SELF].#label, "listener", listener);
    this[SELF].#named.remove(name, listener);
  }

  /**
   * The same as {@link off}, under the name that the helpers of `node:events` call.
   *
   * @param name The event that it listens to.
   * @param listener The function that was given to `on` or `once`.
   */
  removeListener<Name extends keyof Events>(
    name: Name,
    listener: (...args: Events[Name]) => void,
  ): void {
    this.off(name, listener);
  }

  /**
   * Calls the listeners of this name, highest priority first, then those of {@link onAny}. One that
   * is added meanwhile is not called, and nor is one that is removed before its turn.
   *
   * @param name The event to send.
   * @param args What each listener gets.
   * @returns Whether any listener was called.
   * @throws After all have run: what a listener threw, unless an `onError` of its owner took it.
   * Several errors make an `AggregateError`.
   */
  emit<Name extends keyof Events>(name: Name, ...args: Events[Name]): boolean {
    const self = this[SELF];
    self.#checkName(name);
    const named = self.#named.get(name);
    if (self.#any.size > 0) return emitToBoth(named, self.#any, name, ...args);
    return named !== undefined && emitTo(named, ...args);
  }

  /**
   * A promise of the arguments of the next event of this name, or the next that passes `where`. It
   * rejects with a `ClosedError` if the emitter closes or the current owner stops first, and with the
   * signal's reason if that aborts first.
   *
   * @param name The event to wait for.
   * @param options A test that the event must pass, and a signal that aborts the wait.
   */
  wait<Name extends keyof Events>(
    name: Name,
    options?: WaitOptions<Events[Name]>,
  ): Promise<Events[Name]> {
    return waitFor(this[SELF].#label, this[SELF].#listenTo(name), options, (args) => args);
  }

  /**
   * The arguments of each event of this name from now on, for `for await`. The iterator ends, after
   * yielding what it holds, when the emitter closes or the current owner stops. If more than
   * `capacity` events are unread, it stops listening, yields them, and throws a `RangeError`.
   *
   * @param name The event to listen to.
   * @param options How many unread events to hold, and a signal that aborts the iterator.
   */
  events<Name extends keyof Events>(
    name: Name,
    options?: EventsOptions,
  ): AsyncIterableIterator<Events[Name]> {
    return new EventIterator(this[SELF].#label, this[SELF].#listenTo(name), options);
  }

  /**
   * How many subscriptions to this name are live, with waits and iterators. Without a name it counts
   * them all, with those of {@link onAny}, in O(names). It is not reactive.
   *
   * @param name The event whose listeners to count.
   */
  listenerCount(name?: keyof Events): number {
    if (name === undefined)
      return this[SELF].#lists().reduce((total, list) => total + list.size, 0);
    this[SELF].#checkName(name);
    return this[SELF].#named.count(name);
  }

  /** The names that have listeners, waits or iterators. O(names). It is not reactive. */
  eventNames(): (keyof Events)[] {
    return this[SELF].#named.names() as (keyof Events)[];
  }

  /**
   * Ends the subscriptions to this name. Without a name it ends them all, with those of
   * {@link onAny}. Waits and iterators end as at {@link close}, but the emitter stays open.
   *
   * @param name The event whose listeners to remove.
   */
  removeAllListeners(name?: keyof Events): void {
    if (name !== undefined) this[SELF].#checkName(name);
    clearAll(name === undefined ? this[SELF].#lists() : [this[SELF].#named.get(name)]);
  }

  /** Ends every subscription, for good: `emit` then gives `false`, and `on` adds nothing. */
  close(): void {
    this[SELF].#isClosed = true;
    clearAll(this[SELF].#lists());
  }

  /** What `JSON.stringify` and `console.log` show. */
  toJSON(): { listeners: number; closed: boolean } {
    return { listeners: this.listenerCount(), closed: this[SELF].#isClosed };
  }

  /** The name that it is printed with. */
  get [Symbol.toStringTag](): string {
    return "Emitter";
  }

  #checkName(name: unknown): void {
    if (typeof name === "string" || typeof name === "number" || typeof name === "symbol") return;
    throw new TypeError(mustBe(this.#label, "event name", "a string, number or symbol", name));
  }

  #add(name: PropertyKey, terms: Terms): Stop {
    return this.#isClosed ? turnAway(terms) : this.#named.add(name, terms);
  }

  #listenTo<Name extends keyof Events>(name: Name): Listen<Events[Name]> {
    this.#checkName(name);
    return (listener, options) => {
      const gather = (...args: Events[Name]): void => listener(args);
      return this.#add(name, readTerms(this.#label, gather, options));
    };
  }

  #lists(): ListenerList[] {
    return [...this.#named.all(), this.#any];
  }
}

function clearAll(lists: (ListenerList | undefined)[]): void {
  batch(() => {
    for (const list of lists) list?.clear();
  });
}
