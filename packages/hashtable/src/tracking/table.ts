import { untracked } from "@tendril/core";
import {
  inTransaction,
  isTracking,
  noteWrite,
  onTransactionEnd,
  onUndo,
} from "@tendril/core/internal";
import type { Keying } from "../keys/keying.js";
import { ABSENT, Edit, type Maybe } from "../storage/edit.js";
import { SlotStore } from "../storage/slot-store.js";
import type { Sequence, Store } from "../storage/store.js";
import type { Supply } from "./supply.js";
import { type Watcher, Watchers } from "./watchers.js";

export type Equals<V> = (a: V, b: V) => boolean;

/** The key of an edit that says only that the entries are in a new order. */
export const ORDER: unique symbol = /* @__PURE__ */ Symbol("order");

/** What a table is made of. */
export interface Traits<K, V> {
  /** How error messages name it. */
  readonly subject: string;
  /** With none, keys compare as in `Map`. */
  readonly keying: Keying<K> | undefined;
  /** With none, `Object.is`. */
  readonly equals: Equals<V> | undefined;
}

/**
 * A store whose edits are announced to watchers and undone by transactions. Every table, set, view
 * and group is a face on one of these. Whoever writes to it flushes afterwards.
 */
export class Table<K, V> implements Traits<K, V> {
  readonly subject: string;
  readonly keying: Keying<K> | undefined;
  readonly equals: Equals<V> | undefined;
  /** The order of iteration: the store's, unless the table is a sorted view's. */
  sequence: Sequence<K, V>;
  /** Set if a view fills it, or did until it stopped. */
  supply: Supply | undefined = undefined;
  watchers: Watchers<K, V> | undefined = undefined;
  /** The questions about the whole table that are in use, which readers share. */
  questions: unknown[] | undefined = undefined;
  /** These name the present contents and keys. An undo brings back the old names. */
  version = 0;
  keysVersion = 0;
  /** Whether anything relies on the versions. Until it does, a write may go straight to the store. */
  isVersioned: boolean;
  /** Whether it can still change its store: no write has been planned, and no iterator made. */
  isBlank = false;
  private lastVersion = 0;
  private isHeld = false;

  constructor(
    public store: Store<K, V>,
    { subject, keying, equals }: Traits<K, V>,
  ) {
    this.subject = subject;
    this.keying = keying;
    this.equals = equals;
    this.sequence = store;
    this.isVersioned = equals !== undefined;
  }

  /** Whether a write needs no edit: nobody would hear of it, and nothing could undo it. */
  get isQuiet(): boolean {
    return this.watchers === undefined && !this.isVersioned && !this.isHeld && !inTransaction();
  }

  /** The store, for a write to this key. */
  storeFor(key: K): Store<K, V> {
    if (this.isBlank) {
      this.isBlank = false;
      // The engine's Map knows a string's hash without reading it. For numbers ours is smaller, and faster to fill.
      if (typeof key === "number")
        this.store = this.sequence = new SlotStore(undefined, this.subject);
    }
    return this.store;
  }

  /** Called before any read. For a view, it catches up, and throws the view's error if it has one. */
  prepare(): void {
    this.supply?.catchUp();
  }

  /** Whether `equals` finds two values the same. It may throw. */
  areEqual(a: Maybe<V>, b: Maybe<V>): boolean {
    const equals = this.equals;
    // The new value first: the engine looks inside its first argument, and the old one is seldom cached.
    if (equals === undefined || a === ABSENT || b === ABSENT) return Object.is(b, a);
    return isTracking() ? equalsUntracked(equals, a, b) : equals(a, b);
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
    return Object.is(b, a) && (this.equals === undefined || this.seemEqual(a, b));
  }

  /** Carries out a planned edit, unless `equals` finds that it changes nothing. */
  write(edit: Edit<K, V>): void {
    const version = this.lastVersion;
    const isEqual = this.areEqual(edit.previous, edit.value);
    if (this.lastVersion !== version)
      throw new Error(`${this.subject}: its equals must not write to it`);
    if (!isEqual) this.#commit(edit);
  }

  /** Gives a key, in the store's spelling, a value that has been judged elsewhere. */
  mirror(key: K, hash: number, value: Maybe<V>, guess = -1): void {
    const edit = this.store.planExact(key, hash, value, guess);
    if (!this.areSame(edit.previous, value)) this.#commit(edit);
  }

  /** Announces that `sequence` gives the same entries in another order. */
  reorder(): void {
    this.#announce(new Edit(ORDER as K, 0, undefined as V, undefined as V, -1, true));
  }

  /** Adds a watcher of the keys with this hash, or else of every key. */
  watch(watcher: Watcher<K, V>, hash?: number): void {
    this.watchers ??= new Watchers();
    this.watchers.add(watcher, hash);
  }

  unwatch(watcher: Watcher<K, V>, hash?: number): void {
    this.watchers?.remove(watcher, hash);
    if (this.watchers?.isEmpty) this.watchers = undefined;
  }

  #commit(edit: Edit<K, V>): void {
    if (!this.isHeld && inTransaction()) this.#holdStore();
    this.store.apply(edit);
    this.#announce(edit);
  }

  #announce(edit: Edit<K, V>): void {
    if (inTransaction()) this.#recordUndo(edit);
    this.version = ++this.lastVersion;
    if (edit.altersKeys) this.keysVersion = this.version;
    noteWrite();
    this.watchers?.announce(edit);
  }

  #holdStore(): void {
    this.isHeld = true;
    this.store.hold();
    onTransactionEnd(() => {
      this.isHeld = false;
      this.store.release();
    });
  }

  #recordUndo(edit: Edit<K, V>): void {
    const { version, keysVersion } = this;
    onUndo(() => {
      if (edit.key !== ORDER) this.store.revert(edit);
      this.version = version;
      this.keysVersion = keysVersion;
      noteWrite();
      this.watchers?.announceUndo(edit);
    });
  }
}

function equalsUntracked<V>(equals: Equals<V>, a: V, b: V): boolean {
  return untracked(() => equals(a, b));
}
