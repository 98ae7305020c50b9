import { compare as compareNaturally, untracked } from "@tendril/core";
import {
  compareDescending,
  flush,
  flushAfter,
  flushQuietly,
  hold,
  isTracking,
  label,
  mustBe,
  readOptions,
  requireComparable,
  requireFunction,
} from "@tendril/core/internal";
import { readItems } from "../arguments.js";
import { Heap } from "../storage/heap.js";
import { HeapMarker, type KeyOrder } from "../storage/heap-rows.js";
import { type Handle, toHandle, toMarker } from "./handle.js";
import { SyncQueue } from "./sync-queue.js";
import { Tracking } from "./tracking.js";

/** The options of a {@link PriorityQueue} of items `T` with keys `K`. */
export interface PriorityQueueOptions<T, K = T> {
  /** Gives an item's key. It is called once, as the item comes in. The default is the item. */
  by?: (item: T) => K;
  /** Orders two keys, as for `Array.prototype.sort`. The default is core's `compare`. */
  compare?: (a: K, b: K) => number;
  /** Gives the largest key first. Ties still leave in the order of arrival. */
  descending?: boolean;
  /** Names the queue in error messages. */
  name?: string;
}

/** @inline */
// biome-ignore lint/suspicious/noExplicitAny: a constructor cannot have a type parameter for the key
type OptionsWithKey<T> = PriorityQueueOptions<T, any> & { by: (item: T) => unknown };

/**
 * A reactive, transactional queue that gives its smallest item first, and ties in the order of
 * arrival. Adding, removing and replacing cost O(log n).
 *
 * `by` and `compare` run untracked. If one throws, or tries to change the queue, the call that ran
 * it throws and changes nothing.
 *
 * @example
 * ```ts
 * const jobs = new PriorityQueue<Job>([], { by: (job) => job.deadline });
 * effect(() => console.log("next:", jobs.first));
 * ```
 */
export class PriorityQueue<T> extends SyncQueue<T> {
  readonly #heap: Heap<T>;
  readonly #tracking: Tracking;
  readonly #by: ((item: T) => unknown) | undefined;
  readonly #isNatural: boolean;
  #isOrdering = false;

  /**
   * Orders items by a key. The parameters of `compare` are keys, and are typed as you annotate them.
   *
   * @param items The initial items, which are put in order in O(n).
   * @param options `by`, which gives an item's key, and how to order the keys.
   * @throws TypeError for a bad option, or a key that has no natural order and no `compare`.
   */
  constructor(items: Iterable<T> | null | undefined, options: OptionsWithKey<T>);
  /**
   * Orders the items themselves.
   *
   * @param items The initial items, which are put in order in O(n).
   * @param options How to order them, and a name for error messages.
   */
  constructor(items?: Iterable<T> | null, options?: PriorityQueueOptions<T>);
  constructor(items?: Iterable<T> | null, options?: Partial<OptionsWithKey<T>>) {
    const { by, compare, descending = false, name } = readOptions("PriorityQueue", options);
    const subject = label("PriorityQueue", name);
    if (by !== undefined) requireFunction(subject, "by", by);
    if (compare !== undefined) requireFunction(subject, "compare", compare);
    if (typeof descending !== "boolean") {
      throw new TypeError(mustBe(subject, "descending", "a boolean", descending));
    }
    const tracking = new Tracking(subject);
    const heap = new Heap<T>(keyOrder(subject, compare, descending), tracking);
    super(heap, tracking);
    this.#heap = heap;
    this.#tracking = tracking;
    this.#by = by;
    this.#isNatural = compare === undefined;
    const initial = Array.from(readItems(subject, items));
    this.#order(() => heap.load(initial, (item) => this.#keyOf(item)));
    flush();
  }

  /** @hidden */
  get [Symbol.toStringTag](): string {
    return "PriorityQueue";
  }

  /**
   * Adds an item. There is always room, so it returns `true`.
   *
   * @param item The item to add.
   * @throws TypeError if its key has no natural order, and there is no `compare`.
   */
  push(item: T): boolean {
    this.#add(item, undefined);
    return true;
  }

  /**
   * As `push`, but returns a handle to the item.
   *
   * @param item The item to add.
   */
  insert(item: T): Handle<T> {
    const marker = new HeapMarker();
    this.#add(item, marker);
    return toHandle(marker);
  }

  /** Removes and returns the first item, or gives `undefined` if there is none. */
  shift(): T | undefined {
    this.#requireIdle();
    if (this.#heap.size === 0) return undefined;
    const item = this.#order(() => this.#heap.removeAt(0));
    flushQuietly();
    return item;
  }

  /**
   * Removes a handle's item.
   *
   * @param handle What `insert` returned for the item.
   * @returns `false` if the item has left, or the handle is another queue's.
   */
  remove(handle: Handle<T>): boolean {
    return this.#changeAt(handle, (place) => this.#heap.removeAt(place));
  }

  /**
   * Puts an item in the stead of a handle's item, and moves it to where its key belongs. It may be
   * the same item, with a changed key. It keeps the handle, and the old item's turn among ties.
   *
   * @param handle What `insert` returned for the old item.
   * @param item The new item.
   * @returns `false` if the item has left, or the handle is another queue's.
   */
  replace(handle: Handle<T>, item: T): boolean {
    return this.#changeAt(handle, (place) => this.#heap.replaceAt(place, item, this.#keyOf(item)));
  }

  /** Removes every item, in O(n). */
  clear(): void {
    this.#requireIdle();
    this.#heap.clear();
    flush();
  }

  /**
   * The items, in the order in which they would leave. The first k cost O(k log k). A reader wakes
   * on any change.
   *
   * @throws Error from the iterator's next step, if the queue has changed since it was made.
   */
  override [Symbol.iterator](): IterableIterator<T> {
    const items = super[Symbol.iterator]();
    return this.#isNatural ? items : this.#orderSteps(items);
  }

  *#orderSteps(items: Iterator<T>): IterableIterator<T> {
    for (;;) {
      const step = this.#order(() => items.next());
      flush();
      if (step.done) return;
      yield step.value;
    }
  }

  #add(item: T, marker: HeapMarker | undefined): void {
    this.#requireIdle();
    this.#order(() => this.#heap.push(item, this.#keyOf(item), marker));
    flush();
  }

  #changeAt(handle: Handle<T>, change: (place: number) => void): boolean {
    const marker = toMarker(this.#tracking.subject, handle);
    this.#requireIdle();
    if (!this.#heap.has(marker)) return false;
    this.#order(() => change(marker.place));
    flush();
    return true;
  }

  #keyOf(item: T): unknown {
    const by = this.#by;
    const key = by === undefined ? item : by(item);
    if (this.#isNatural) requireComparable(key);
    return key;
  }

  #requireIdle(): void {
    if (this.#isOrdering) {
      throw new Error(`${this.#tracking.subject}: by and compare must not change the queue`);
    }
  }

  /** Does work that may call `by` or `compare`: untracked, with effects and writes kept out. */
  #order<R>(work: () => R): R {
    const wasOrdering = this.#isOrdering;
    this.#isOrdering = true;
    try {
      const result = isTracking() ? hold(untracked<R>, work) : hold(work, undefined);
      this.#isOrdering = wasOrdering;
      return result;
    } catch (error) {
      this.#isOrdering = wasOrdering;
      throw flushAfter([error]);
    }
  }
}

function keyOrder(
  subject: string,
  compare: KeyOrder["compare"] | undefined,
  descending: boolean,
): KeyOrder {
  const direction = descending ? -1 : 1;
  if (compare === undefined) {
    return { compare: descending ? compareDescending : compareNaturally, direction };
  }
  return {
    compare(a, b) {
      const result = compare(a, b);
      if (typeof result === "number") return result * direction;
      throw new TypeError(mustBe(subject, "the result of compare", "a number", result));
    },
    direction: 0,
  };
}
