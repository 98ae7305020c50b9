import type { Stop } from "@tendril/core";
import { Collection, label, readOptions, requireFunction } from "@tendril/core/internal";
import { normalize } from "../keys/hash.js";
import { type KeyStrategy, keyingOf } from "../keys/keying.js";
import type { Change } from "../tracking/change.js";
import { listen } from "../tracking/change-feed.js";
import { Part } from "../tracking/cursor.js";
import { peekValue, readAll, readPresence, readSize } from "../tracking/reads.js";
import type { Table } from "../tracking/table.js";
import { createTable, deleteAll, deleteKey, writeValue } from "../tracking/writes.js";
import { requireIterable } from "./entries.js";
import { tableBehind, tablesOfSets } from "./readonly-table.js";
import { type Operand, operandOf, type SetLike } from "./set-like.js";

/** The options of a {@link HashSet}. */
export interface HashSetOptions<T> {
  /** How members are told apart. By default, as in `Set`. */
  keys?: KeyStrategy<T>;
  /** A name for error messages. */
  name?: string;
}

/**
 * A `Set` that can be watched member by member, can hold values of any shape, and is rolled back by
 * transactions. Its algebra takes any set-like, and compares by this set's strategy.
 */
export class HashSet<T> extends Collection {
  readonly #table: Table<T, T>;

  /**
   * @param values The initial members, or `null` for none.
   * @param options How to compare members, and a name for error messages.
   */
  constructor(values?: Iterable<T> | null, options?: HashSetOptions<NoInfer<T>>) {
    super();
    const { keys, name } = readOptions("HashSet", options);
    const subject = label("HashSet", name);
    const keying = keyingOf(subject, keys);
    // A value is its own key, so two values of one key are equal, however they are spelled.
    this.#table = createTable<T, T>(subject, keying, keying && (() => true));
    tablesOfSets.set(this, this.#table);
    if (values === undefined || values === null) return;
    requireIterable(subject, "values", values);
    for (const value of values) this.#fill(value);
  }

  get [Symbol.toStringTag](): string {
    return "HashSet";
  }

  /** The number of members. Its readers wake when that number changes. */
  get size(): number {
    return readSize(this.#table);
  }

  /**
   * Whether a value is a member. Its readers wake when that value comes or goes.
   *
   * @param value The value to look for.
   */
  has(value: T): boolean {
    return readPresence(this.#table, value);
  }

  /**
   * Adds a value, unless an equal one is there.
   *
   * @param value The value to add.
   */
  add(value: T): this {
    writeValue(this.#table, value, normalize(value));
    return this;
  }

  /**
   * Removes a value, and says whether it was there.
   *
   * @param value The value to remove.
   */
  delete(value: T): boolean {
    return deleteKey(this.#table, value);
  }

  /** Removes every member. */
  clear(): void {
    deleteAll(this.#table);
  }

  /** The members, in the order added. Its readers wake on any change. */
  values(): SetIterator<T> {
    return this.#members();
  }

  /** The same as `values`. */
  keys(): SetIterator<T> {
    return this.#members();
  }

  /** A `[value, value]` pair for each member, as `Set` gives. */
  entries(): SetIterator<[T, T]> {
    return readAll(this.#table, Part.Entry);
  }

  /** The same as `values`. */
  [Symbol.iterator](): SetIterator<T> {
    return this.#members();
  }

  /**
   * Calls `callback` for each member, as `Set` does. Its readers wake on any change.
   *
   * @param callback Gets the member twice, and then the set.
   * @param thisArg What `this` is in `callback`.
   */
  forEach(callback: (value: T, same: T, set: this) => void, thisArg?: unknown): void {
    requireFunction(this.#table.subject, "callback", callback);
    for (const value of this.#members()) callback.call(thisArg, value, value, this);
  }

  /**
   * Calls `listener` when effects run, with the net additions and deletions since its last call.
   *
   * @param listener Gets the changes. In each, the key and the value are the same.
   */
  onChange(listener: (changes: readonly Change<T, T>[]) => void): Stop {
    return listen(this.#table, listener);
  }

  /** The array of members that the constructor takes. */
  toJSON(): T[] {
    return [...this];
  }

  /**
   * A new set of what is in either.
   *
   * @param other A `Set`, a `HashSet`, or any object with `size`, `has` and `keys`.
   */
  union<U>(other: SetLike<U>): HashSet<T | U> {
    const theirs = operandOf<T | U>(this.#table.subject, other).keys();
    return this.#setOf([...this.#members(), ...theirs]);
  }

  /**
   * A new set of what is in both, spelled as in this one.
   *
   * @param other A `Set`, a `HashSet`, or any object with `size`, `has` and `keys`.
   */
  intersection<U>(other: SetLike<U>): HashSet<T & U> {
    const operand = this.#operand(other);
    const members: unknown[] = [];
    if (readSize(this.#table) <= operand.size) {
      for (const value of this.#members()) if (operand.has(value)) members.push(value);
    } else {
      for (const value of operand.keys()) {
        if (readPresence(this.#table, value)) members.push(peekValue(this.#table, value));
      }
    }
    return this.#setOf(members as (T & U)[]);
  }

  /**
   * A new set of what is in this one and not in the other.
   *
   * @param other A `Set`, a `HashSet`, or any object with `size`, `has` and `keys`.
   */
  difference<U>(other: SetLike<U>): HashSet<T> {
    const operand = this.#operand(other);
    if (readSize(this.#table) <= operand.size)
      return this.#setOf([...this.#members()].filter((value) => !operand.has(value)));
    const result = this.#setOf(this.#members());
    for (const value of operand.keys()) result.#unfill(value);
    return result;
  }

  /**
   * A new set of what is in one of the two, but not both.
   *
   * @param other A `Set`, a `HashSet`, or any object with `size`, `has` and `keys`.
   */
  symmetricDifference<U>(other: SetLike<U>): HashSet<T | U> {
    const theirs = operandOf(this.#table.subject, other as SetLike<unknown> as SetLike<T>).keys();
    const result = this.#setOf(this.#members());
    for (const value of theirs) {
      if (this.#table.find(value) >= 0) result.#unfill(value);
      else result.#fill(value);
    }
    return result as HashSet<T | U>;
  }

  /**
   * Whether every member is in the other.
   *
   * @param other A `Set`, a `HashSet`, or any object with `size`, `has` and `keys`.
   */
  isSubsetOf(other: SetLike<unknown>): boolean {
    const operand = this.#operand(other);
    if (readSize(this.#table) > operand.size) return false;
    return !some(this.#members(), (value) => !operand.has(value));
  }

  /**
   * Whether every member of the other is in this one.
   *
   * @param other A `Set`, a `HashSet`, or any object with `size`, `has` and `keys`.
   */
  isSupersetOf(other: SetLike<unknown>): boolean {
    const operand = this.#operand(other);
    if (readSize(this.#table) < operand.size) return false;
    return !some(operand.keys(), (value) => !readPresence(this.#table, value));
  }

  /**
   * Whether the two have no member in common.
   *
   * @param other A `Set`, a `HashSet`, or any object with `size`, `has` and `keys`.
   */
  isDisjointFrom(other: SetLike<unknown>): boolean {
    const operand = this.#operand(other);
    return readSize(this.#table) <= operand.size
      ? !some(this.#members(), (value) => operand.has(value))
      : !some(operand.keys(), (value) => readPresence(this.#table, value));
  }

  /** Like `Set`'s, the methods read the table itself, whatever a subclass has overridden. */
  #members(): SetIterator<T> {
    return readAll(this.#table, Part.Key);
  }

  /** Adds to a set that is still being made: nobody watches it, and no transaction empties it. */
  #fill(value: T): void {
    const { space } = this.#table;
    const hash = space.hash(value);
    if (space.find(value, hash) < 0) space.append(value, hash, normalize(value));
  }

  #unfill(value: T): void {
    const slot = this.#table.find(value);
    if (slot >= 0) this.#table.space.remove(slot);
  }

  #setOf<U>(values: Iterable<U>): HashSet<U> {
    return new HashSet(values, {
      keys: this.#table.keying?.strategy as KeyStrategy<U> | undefined,
    });
  }

  /** The other set, copied if its own `has` and `size` would not agree with this set's strategy. */
  #operand(other: SetLike<unknown>): Operand<T> {
    const operand = operandOf(this.#table.subject, other as SetLike<T>);
    const table =
      #table in other ? other.#table : tableBehind(other as ReadonlyMap<unknown, unknown>);
    return table?.keying?.strategy === this.#table.keying?.strategy
      ? operand
      : this.#setOf(operand.keys());
  }
}

function some<T>(values: Iterable<T>, test: (value: T) => boolean): boolean {
  for (const value of values) if (test(value)) return true;
  return false;
}
