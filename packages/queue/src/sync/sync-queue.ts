import { Collection } from "@tendril/core/internal";
import type { Tracking } from "./tracking.js";

/** What a ring, a list and a heap have in common. */
interface Storage<T> extends Iterable<T> {
  readonly size: number;
  readonly first: T | undefined;
}

const sizeOf = (storage: Storage<unknown>): number => storage.size;
const isEmpty = (storage: Storage<unknown>): boolean => storage.size === 0;
const firstOf = <T>(storage: Storage<T>): T | undefined => storage.first;
export const lastOf = <T>(storage: { readonly last: T | undefined }): T | undefined => storage.last;

/** The members that `Queue`, `LinkedQueue` and `PriorityQueue` share. */
export abstract class SyncQueue<T> extends Collection implements Iterable<T> {
  readonly #storage: Storage<T>;
  readonly #tracking: Tracking;

  protected constructor(storage: Storage<T>, tracking: Tracking) {
    super();
    this.#storage = storage;
    this.#tracking = tracking;
  }

  /** Adds an item, and says whether it was taken. */
  abstract push(item: T): boolean;

  /** Removes and returns the first item, or gives `undefined` if there is none. */
  abstract shift(): T | undefined;

  /** Removes every item. */
  abstract clear(): void;

  /** The number of items. A reader wakes only when that changes. */
  get size(): number {
    return this.#tracking.ask(sizeOf, this.#storage);
  }

  /** Whether there are no items. A reader wakes only when that changes. */
  get isEmpty(): boolean {
    return this.#tracking.ask(isEmpty, this.#storage);
  }

  /** The item that `shift` would give. A reader wakes only when that changes. */
  get first(): T | undefined {
    return this.#tracking.ask(firstOf<T>, this.#storage);
  }

  /** A new array of the items, in the order in which they would leave. Wakes on any change. */
  toArray(): T[] {
    return Array.from(this);
  }

  /** The same as `toArray`, for `JSON.stringify`. */
  toJSON(): T[] {
    return this.toArray();
  }

  /**
   * The items, in the order in which they would leave. A reader wakes on any change.
   *
   * @throws Error from the iterator's next step, if the queue has changed since it was made.
   */
  [Symbol.iterator](): IterableIterator<T> {
    return this.#walk(this.#tracking.beginWalk());
  }

  *#walk(revision: number): IterableIterator<T> {
    this.#tracking.requireUnchanged(revision);
    for (const item of this.#storage) {
      yield item;
      this.#tracking.requireUnchanged(revision);
    }
  }
}
