import {
  flush,
  flushQuietly,
  label,
  mustBe,
  openSteps,
  readOptions,
  requireFunction,
} from "@tendril/core/internal";
import { INDEX, POSITIVE, readItems, readNumber } from "../arguments.js";
import { QueueFullError } from "../errors.js";
import { PagedRing } from "../storage/paged-ring.js";
import { Hooks } from "./hooks.js";
import { lastOf, SyncQueue } from "./sync-queue.js";
import { Tracking } from "./tracking.js";

/**
 * What a full {@link Queue} does with a newcomer: throws a `QueueFullError`, returns `false`, or
 * drops the item at the other end.
 */
export type Overflow = "throw" | "reject" | "drop-oldest";

/** The options of a {@link Queue}. */
export interface QueueOptions<T> {
  /** The most items that it holds. The default is `Infinity`. */
  capacity?: number;
  /** What happens to a newcomer when it is full. The default is `"throw"`. */
  overflow?: Overflow;
  /** Called once for each item that comes in, when effects run. Never for an undone change. */
  onEnter?: (item: T) => void;
  /** Called once for each item that goes, by any route, after `onEnter` for what displaced it. */
  onLeave?: (item: T) => void;
  /** Names the queue in error messages. */
  name?: string;
}

enum End {
  Front,
  Back,
}

/** The largest integer that every engine stores without a box. */
const LARGEST_SMALL_INTEGER = 2 ** 30 - 1;

const OVERFLOWS: readonly Overflow[] = ["throw", "reject", "drop-oldest"];

/**
 * A reactive, transactional queue with two ends, on a ring buffer. Adding and removing at either
 * end cost O(1), amortised, and so does access by index.
 *
 * @example
 * ```ts
 * const samples = new Queue<number>([], { capacity: 100, overflow: "drop-oldest" });
 * effect(() => console.log(samples.last));
 * samples.push(21.5);
 * ```
 */
export class Queue<T> extends SyncQueue<T> {
  // Not a `#` field, which starts as undefined: V8 would then check its class at every use.
  private readonly ring!: PagedRing<T>;
  readonly #tracking: Tracking;
  /**
   * Below this size, and outside a transaction, a write concerns the ring alone. One small integer
   * thus answers both "is there room?" and "does anything follow it?". 0 is always safe. -1 stands
   * for any size, and spares a queue with no capacity from working its size out.
   */
  #plainBelow = 0;
  readonly #hooks: Hooks<T> | undefined;
  readonly #overflow: Overflow;
  #capacity = Infinity;

  /**
   * @param items The initial items, first to leave first. They follow `overflow` like any others.
   * @param options The capacity, what to do when it is full, hooks, and a name for error messages.
   * @throws TypeError or RangeError for a bad option, and QueueFullError for too many items.
   */
  constructor(items?: Iterable<T> | null, options?: QueueOptions<T>) {
    const settings = readOptions("Queue", options);
    const { capacity = Infinity, overflow = "throw", onEnter, onLeave } = settings;
    const subject = label("Queue", settings.name);
    if (!OVERFLOWS.includes(overflow)) {
      const expected = '"throw", "reject" or "drop-oldest"';
      throw new TypeError(mustBe(subject, "overflow", expected, overflow));
    }
    if (onEnter !== undefined) requireFunction(subject, "onEnter", onEnter);
    if (onLeave !== undefined) requireFunction(subject, "onLeave", onLeave);
    const hasHooks = onEnter !== undefined || onLeave !== undefined;
    const ring = new PagedRing<T>();
    const tracking = new Tracking(subject, hasHooks, () => {
      this.#plainBelow = 0;
    });
    super(ring, tracking);
    // Not enumerable, or two queues with the same items would differ by their history.
    Object.defineProperty(this, "ring", { value: ring });
    this.#tracking = tracking;
    this.#hooks = hasHooks ? new Hooks(subject, onEnter, onLeave) : undefined;
    this.#overflow = overflow;
    this.#capacity = readNumber(subject, "capacity", capacity, POSITIVE);
    this.#load(readItems(subject, items));
  }

  /** @hidden */
  get [Symbol.toStringTag](): string {
    return "Queue";
  }

  /**
   * The most items that it holds, or `Infinity`. A reader wakes only when that changes.
   *
   * @throws RangeError when it is set below `size`, or to what is not a positive integer.
   */
  get capacity(): number {
    return this.#tracking.ask(Queue.#capacityOf, this);
  }

  set capacity(capacity: number) {
    const { subject } = this.#tracking;
    const { size } = this.ring;
    const previous = this.#capacity;
    if (readNumber(subject, "capacity", capacity, POSITIVE) === previous) return;
    if (capacity < size) {
      throw new RangeError(mustBe(subject, "capacity", `at least the size, ${size}`, capacity));
    }
    this.#setCapacity(capacity);
    this.#tracking.recordSetting(() => this.#setCapacity(previous));
    flush();
  }

  /** Whether `size` has reached `capacity`. A reader wakes only when that changes. */
  get isFull(): boolean {
    return this.#tracking.ask(Queue.#isFull, this);
  }

  /** The item that `pop` would give. A reader wakes only when that changes. */
  get last(): T | undefined {
    return this.#tracking.ask(lastOf<T>, this.ring);
  }

  /**
   * Adds an item at the back.
   *
   * @param item The item to add.
   * @returns `false` if the queue is full and `overflow` is `"reject"`.
   * @throws QueueFullError if the queue is full and `overflow` is `"throw"`.
   */
  push(item: T): boolean {
    if (!this.addsPlainly) return this.#add(item, End.Back);
    this.ring.push(item);
    return true;
  }

  /**
   * Adds an item at the front. A full queue acts as for `push`, but drops from the back.
   *
   * @param item The item to add.
   */
  unshift(item: T): boolean {
    if (!this.addsPlainly) return this.#add(item, End.Front);
    this.ring.unshift(item);
    return true;
  }

  /** Removes and returns the item at the front, or gives `undefined` if there is none. */
  shift(): T | undefined {
    const { ring } = this;
    if (ring.isEmpty) return undefined;
    return this.#plainBelow === 0 || openSteps !== undefined ? this.#take(0) : ring.shift();
  }

  /** Removes and returns the item at the back, or gives `undefined` if there is none. */
  pop(): T | undefined {
    const { ring } = this;
    if (ring.isEmpty) return undefined;
    return this.#plainBelow === 0 || openSteps !== undefined
      ? this.#take(ring.size - 1)
      : ring.pop();
  }

  /**
   * The item at an index, or `undefined` out of range. 0 is the front and -1 the back. A reader
   * wakes on any change.
   *
   * @param index An integer. A negative one counts from the back.
   */
  at(index: number): T | undefined {
    const place = this.#placeOf(index);
    this.#tracking.readAll();
    return place === -1 ? undefined : this.ring.at(place);
  }

  /**
   * Replaces the item at an index. Setting the item that is already there does nothing.
   *
   * @param index An integer. A negative one counts from the back.
   * @param item The new item.
   * @throws RangeError if the index is out of range.
   */
  set(index: number, item: T): void {
    const ring = this.ring;
    const place = this.#placeOf(index);
    if (place === -1) {
      const expected = `in range for a size of ${ring.size}`;
      throw new RangeError(mustBe(this.#tracking.subject, "index", expected, index));
    }
    const old = ring.at(place);
    if (Object.is(old, item)) return;
    ring.set(place, item);
    this.#replaced(old, item, () => ring.set(place, old));
  }

  /**
   * Removes and returns the item at an index, or gives `undefined` out of range. It costs the
   * distance to the nearer end.
   *
   * @param index An integer. A negative one counts from the back.
   */
  removeAt(index: number): T | undefined {
    const place = this.#placeOf(index);
    return place === -1 ? undefined : this.#take(place);
  }

  /**
   * The index of the first item that passes a test, or -1. A reader wakes on any change.
   *
   * @param test Gets each item and its index, and returns something truthy for a match.
   * @param from Where to start. A negative index counts from the back.
   * @throws Error if `test` changes the queue.
   */
  findIndex(test: (item: T, index: number) => unknown, from = 0): number {
    const ring = this.ring;
    const tracking = this.#tracking;
    requireFunction(tracking.subject, "test", test);
    readNumber(tracking.subject, "from", from, INDEX);
    const revision = tracking.beginWalk();
    for (let index = Math.max(from < 0 ? from + ring.size : from, 0); index < ring.size; index++) {
      const passes = test(ring.at(index), index);
      tracking.requireUnchanged(revision);
      if (passes) return index;
    }
    return -1;
  }

  /** Removes every item. They leave front first. */
  clear(): void {
    const ring = this.ring;
    if (ring.isEmpty) return;
    const taken = ring.takeAll();
    if (this.#hooks !== undefined) for (const item of taken) this.#hooks.leave(item);
    this.#tracking.record(() => ring.restore(taken));
    flush();
  }

  /** A new array of the items, front first. A reader wakes on any change. */
  override toArray(): T[] {
    this.#tracking.readAll();
    return this.ring.toArray();
  }

  static #capacityOf<T>(queue: Queue<T>): number {
    return queue.#capacity;
  }

  static #isFull<T>(queue: Queue<T>): boolean {
    return queue.ring.size >= queue.#capacity;
  }

  private get addsPlainly(): boolean {
    const plainBelow = this.#plainBelow;
    return (plainBelow < 0 || this.ring.size < plainBelow) && openSteps === undefined;
  }

  #load(items: Iterable<T>): void {
    const ring = this.ring;
    const hooks = this.#hooks;
    for (const item of items) {
      const isFull = ring.size >= this.#capacity;
      if (isFull && !this.#mayDisplace()) continue;
      hooks?.enter(item);
      if (isFull) {
        const dropped = ring.shift();
        hooks?.leave(dropped);
      }
      ring.push(item);
    }
    if (hooks === undefined) return;
    hooks.start();
    flush();
  }

  /** The index from the front, or -1 out of range. */
  #placeOf(index: number): number {
    const { size } = this.ring;
    const place =
      readNumber(this.#tracking.subject, "index", index, INDEX) + (index < 0 ? size : 0);
    return place >= 0 && place < size ? place : -1;
  }

  #mayDisplace(): boolean {
    if (this.#overflow !== "throw") return this.#overflow === "drop-oldest";
    const { subject } = this.#tracking;
    throw new QueueFullError(`${subject}: it is full, at its capacity of ${this.#capacity}`);
  }

  #setCapacity(capacity: number): void {
    this.#capacity = capacity;
    this.#plainBelow = 0;
  }

  /** Whether a change must be recorded. If not, later writes need not ask. */
  #mustRecord(): boolean {
    if (this.#tracking.isNeeded) return true;
    this.#plainBelow =
      this.#capacity === Infinity ? -1 : Math.min(this.#capacity, LARGEST_SMALL_INTEGER) | 0;
    return false;
  }

  #add(item: T, end: End): boolean {
    const { ring } = this;
    if (ring.size >= this.#capacity) return this.#displace(item, end);
    const place = end === End.Front ? 0 : ring.size;
    ring.insertAt(place, item);
    if (this.#mustRecord()) {
      this.#hooks?.enter(item);
      this.#tracking.record(() => ring.removeAt(place));
      flush();
    }
    return true;
  }

  #take(place: number): T {
    const item = this.ring.removeAt(place);
    if (this.#mustRecord()) {
      this.#hooks?.leave(item);
      this.#tracking.record(() => this.ring.insertAt(place, item));
      flushQuietly();
    }
    return item;
  }

  #displace(item: T, end: End): boolean {
    if (!this.#mayDisplace()) return false;
    const { ring } = this;
    const entrance = end === End.Front ? 0 : ring.size - 1;
    const exit = ring.size - 1 - entrance;
    const dropped = ring.removeAt(exit);
    ring.insertAt(entrance, item);
    this.#replaced(dropped, item, () => {
      ring.removeAt(entrance);
      ring.insertAt(exit, dropped);
    });
    return true;
  }

  #replaced(old: T, item: T, undo: () => void): void {
    this.#hooks?.enter(item);
    this.#hooks?.leave(old);
    this.#tracking.record(undo);
    flush();
  }
}
