import type { Cursor, Part } from "./cursor.js";
import type { Edit, Maybe } from "./edit.js";

/** The most entries that V8's `Map` holds. Our own table keeps to the same number. */
export const MOST_ENTRIES = 2 ** 24;

/** In place of a guess at a slot: the key is known not to be there. */
export const NEW_KEY = -3;

export function tooLarge(subject: string, size: number): RangeError {
  return new RangeError(`${subject}: it has reached the engine's limit on entries, with ${size}`);
}

/** Entries in an order. */
export interface Sequence<K, V> {
  cursor(part: Part): Cursor;
  scan(visit: (key: K, hash: number, value: V) => void): void;
}

/** Entries in insertion order, as in a `Map`, whose writes can be taken back. */
export interface Store<K, V> extends Sequence<K, V> {
  readonly size: number;
  get(key: K): V | undefined;
  has(key: K): boolean;

  // Writes that nobody needs to hear of. They are not for a store that is held.
  set(key: K, value: V): void;
  delete(key: K): boolean;
  clear(): void;

  /** The edit that would give `key` this value. All user code is called here, and nothing changes. */
  plan(key: K, value: Maybe<V>): Edit<K, V>;
  /** The same, for a key in the store's own spelling. It calls no user code. */
  planExact(key: K, hash: number, value: Maybe<V>, guess?: number): Edit<K, V>;
  /** Carries out an edit that has just been planned. */
  apply(edit: Edit<K, V>): void;

  /** Until `release`, a deleted entry keeps its place, so that `revert` can put it back there. */
  hold(): void;
  release(): void;
  /** Takes back the latest edit that was applied while held. */
  revert(edit: Edit<K, V>): void;
}
