import {
  inTransaction,
  isTracking,
  type Maker,
  noteWrite,
  onUndo,
  type Places,
  recorder,
  type Topic,
} from "@tendril/core/internal";
import { normalize } from "../keys/hash.js";
import { callUntracked, type Keying } from "../keys/keying.js";
import { ABSENT, type Maybe } from "../storage/absent.js";
import { Column } from "../storage/column.js";
import { SlotSet } from "../storage/slot-set.js";
import { Space } from "../storage/space.js";
import { tidy } from "./compaction.js";
import type { Order } from "./order.js";
import { placesOf } from "./places.js";
import type { Supply } from "./supply.js";
import { MOVED, type Previous, Watchers } from "./watchers.js";

export type Equals<V> = (a: V, b: V) => boolean;

/**
 * Some slots of a space, with a value for each and an order. Its writes are announced to its
 * watchers and undone by transactions, and whoever writes flushes afterwards. Every table, set, view
 * and group is a face on one of these.
 */
export class Table<K, V> implements Topic {
  /** Set if it has no space of its own, and so its keys come and go with another table's. */
  readonly isHeir: boolean;
  /** Set if it shows the values of that table, which are not its own to write. */
  readonly isBorrower: boolean;
  space: Space<K, unknown>;
  readonly members: SlotSet;
  values: Column<V>;
  /** With none, it iterates in the order of its slots. */
  order: Order | undefined;
  /** Set if it is a `SortedView`'s, and so has every row of its order. */
  isSorted = false;
  /** Set if it only feeds a view, and no face shows it. */
  isHidden = false;
  /** Set if a view fills it, or did until it stopped. */
  supply: Supply | undefined;
  readonly watchers = new Watchers<K, V>();
  /** The questions about the whole table that are in use, which readers share. */
  readonly questions: unknown[] = [];
  /** These name the present contents and keys. An undo brings back the old names. */
  version = 0;
  keysVersion = 0;
  isTidying = false;
  #lastVersion = 0;
  #places: Places | undefined;

  /**
   * @param subject - How error messages name it.
   * @param equals - With none, `Object.is`.
   * @param base - A space of its own, or the table whose slots and order it shares.
   * @param values - The values that it borrows, if it does.
   */
  constructor(
    readonly subject: string,
    readonly equals: Equals<V> | undefined,
    base: Space<K, V> | Table<K, unknown>,
    values?: Column<V>,
  ) {
    const isOwn = base instanceof Space;
    this.isHeir = !isOwn;
    this.isBorrower = values !== undefined;
    this.space = isOwn ? base : base.space;
    this.members = isOwn ? base.live : new SlotSet();
    this.values = isOwn ? base.values : (values ?? new Column());
    this.order = isOwn ? undefined : base.order;
  }

  get keying(): Keying<K> | undefined {
    return this.space.keying;
  }

  get maker(): Maker | undefined {
    return this.supply?.view;
  }

  /** Called before any read. For a view, it catches up, and throws the view's error if it has one. */
  prepare(): void {
    this.supply?.catchUp();
  }

  /** The slot of a row, or -1. */
  find(key: K, hash?: number, isExact?: boolean): number {
    const slot = this.space.find(key, hash, isExact);
    return this.isHeir && slot >= 0 && !this.members.has(slot) ? -1 : slot;
  }

  valueAt(slot: number): Maybe<V> {
    return slot >= 0 && this.members.has(slot) ? this.values.get(slot) : ABSENT;
  }

  /** The slots of its rows, in order. */
  slots(): number[] {
    return this.order === undefined ? this.members.toArray() : this.order.arrange(this.members);
  }

  /** Whether `equals` finds two values the same. It may throw. */
  areEqual(a: Maybe<V>, b: Maybe<V>): boolean {
    const equals = this.equals;
    // The new value first: the engine looks inside its first argument, and the old one is seldom cached.
    if (equals === undefined || a === ABSENT || b === ABSENT) return Object.is(b, a);
    return isTracking() ? callUntracked(undefined, equals, a, b) : equals(a, b);
  }

  /** The same, for values that have been accepted already. With no verdict, they differ. */
  seemEqual(a: Maybe<V>, b: Maybe<V>): boolean {
    try {
      return this.areEqual(a, b);
    } catch {
      return false;
    }
  }

  /** Whether there is nothing to pass on. Only `equals` can say that one object has changed. */
  areSame(a: Maybe<V>, b: Maybe<V>): boolean {
    if (a === ABSENT || b === ABSENT) return a === b;
    return Object.is(b, a) && (this.equals === undefined || this.seemEqual(a, b));
  }

  /** Adds a key that is absent, to a table with a space of its own. Returns its slot. */
  insert(key: K, hash: number, value: V): number {
    if (recorder !== undefined) this.#notePlace(key);
    if (this.space.isCrowded) tidy(this, true);
    const slot = this.space.append(key, hash, value);
    this.#announce(slot, ABSENT, value, normalize(key));
    return slot;
  }

  /** Gives a key, in the space's spelling, a value that has been judged elsewhere. */
  mirror(key: K, hash: number, value: Maybe<V>): void {
    const slot = this.space.find(key, hash, true);
    if (slot < 0) {
      if (value !== ABSENT) this.insert(key, hash, value);
    } else if (!this.areSame(this.values.get(slot), value)) {
      this.change(slot, this.values.get(slot), value);
    }
  }

  /** Gives a slot a value, or takes its row out, unless `equals` finds that this changes nothing. */
  write(slot: number, value: Maybe<V>): void {
    const version = this.#lastVersion;
    const previous = this.valueAt(slot);
    const isEqual = this.areEqual(previous, value);
    if (this.#lastVersion !== version)
      throw new Error(`${this.subject}: its equals must not write to it`);
    if (!isEqual) this.change(slot, previous, value);
  }

  /** Shows or hides a row whose value it borrows. */
  show(slot: number, isShown: boolean): void {
    if (this.members.has(slot) === isShown) return;
    const value = this.values.get(slot);
    this.change(slot, isShown ? ABSENT : value, isShown ? value : ABSENT);
  }

  /** Makes a change without judging it. */
  change(slot: number, previous: Maybe<V>, value: Maybe<V>): void {
    this.changeWithKey(slot, previous, value, this.space.keyAt(slot));
  }

  /** The same, where the space may lack the key. That is no optional argument: `undefined` is a key. */
  changeWithKey(slot: number, previous: Maybe<V>, value: Maybe<V>, key: K): void {
    if (recorder !== undefined) this.#notePlace(key);
    this.#store(slot, previous, value, key);
    this.#announce(slot, previous, value, key);
    if (value === ABSENT && !this.isHeir && this.space.isWasteful) tidy(this, false);
  }

  /** Announces that a row, or `EVERY_ROW`, may have another place in the order. */
  announceMove(slot: number): void {
    this.#announce(slot, MOVED, ABSENT, undefined as K);
  }

  /** Tells an `UndoStack` of a key that is about to change. A view's rows are no places: they follow. */
  #notePlace(key: K): void {
    if (this.supply !== undefined) return;
    this.#places ??= placesOf(this);
    recorder?.(normalize(key), this.#places);
  }

  #store(slot: number, previous: Maybe<V>, value: Maybe<V>, key: K): void {
    const { space, isHeir } = this;
    if (value === ABSENT) {
      if (isHeir) this.members.delete(slot);
      else space.remove(slot);
    } else if (previous === ABSENT) {
      if (isHeir) this.members.add(slot);
      else space.fill(slot, key, space.hashAt(slot), value);
    }
    if (!this.isBorrower) this.values.set(slot, value === ABSENT ? undefined : value);
  }

  #announce(slot: number, previous: Previous<V>, value: Maybe<V>, key: K): void {
    if (inTransaction()) this.#recordUndo(slot, previous, value, key);
    this.version = ++this.#lastVersion;
    if (previous === ABSENT || value === ABSENT) this.keysVersion = this.version;
    this.#tell(slot, previous, value, key, false);
  }

  #tell(slot: number, previous: Previous<V>, value: Maybe<V>, key: K, isUndo: boolean): void {
    const { ofAll, byAddress } = this.watchers;
    noteWrite();
    if (byAddress !== undefined && previous !== MOVED) {
      const address = this.space.address(key, this.space.hashAt(slot));
      for (let watcher = byAddress.get(address); watcher !== undefined; watcher = watcher.next)
        watcher.hear(slot, previous, value, key, isUndo);
    }
    for (let watcher = ofAll; watcher !== undefined; watcher = watcher.next)
      watcher.hear(slot, previous, value, key, isUndo);
  }

  #recordUndo(slot: number, previous: Previous<V>, value: Maybe<V>, key: K): void {
    const { version, keysVersion } = this;
    onUndo(() => {
      this.version = version;
      this.keysVersion = keysVersion;
      if (previous === MOVED) return this.#tell(slot, MOVED, ABSENT, key, true);
      this.#store(slot, value, previous, key);
      this.#tell(slot, value, previous, key, true);
    });
  }
}
