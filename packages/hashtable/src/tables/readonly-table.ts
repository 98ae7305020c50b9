import type { Stop } from "@tendril/core";
import { Collection, mustBe, requireFunction } from "@tendril/core/internal";
import type { Change } from "../tracking/change.js";
import { listen } from "../tracking/change-feed.js";
import { Part } from "../tracking/cursor.js";
import { readAll, readPresence, readSize, readValue } from "../tracking/reads.js";
import type { Table } from "../tracking/table.js";

/** A table, view or group, as those who only read it see it. Any of them can be a view's source. */
export interface ReadonlyTable<K, V> extends ReadonlyMap<K, V> {
  /**
   * Calls `listener` when effects run, with the net change of each key since its last call. The
   * list is never empty, and does not include what the table holds now.
   *
   * @param listener Gets the list of changes.
   */
  onChange(listener: (changes: readonly Change<K, V>[]) => void): Stop;
}

/** The table behind a face, if `value` is one. Only the class below can reach its private field. */
export let tableBehind: <K, V>(value: ReadonlyMap<K, V>) => Table<K, V> | undefined;

/** The table behind each `HashSet`. A static block could reach it, but would keep that class in every bundle. */
export const tablesOfSets: WeakMap<object, object> = /* @__PURE__ */ new WeakMap();

/** The table behind a table, a view, a group or a set, if `value` is one. */
export function tableOrSetBehind<K>(value: unknown): Table<K, unknown> | undefined {
  return (tableBehind(value as ReadonlyMap<K, unknown>) ?? tablesOfSets.get(value as object)) as
    | Table<K, unknown>
    | undefined;
}

/** The table behind a view's source. Anything else is a `TypeError`. */
export function sourceTable<K, V>(
  subject: string,
  what: string,
  source: ReadonlyTable<K, V>,
): Table<K, V> {
  const table = tableBehind(source);
  if (!table) throw new TypeError(mustBe(subject, what, "a HashTable, a view or a group", source));
  return table;
}

/** The reading half of every table, view and group. */
export class TableFace<K, V> extends Collection implements ReadonlyTable<K, V> {
  readonly #table: Table<K, V>;

  static {
    tableBehind = <A, B>(value: ReadonlyMap<A, B>): Table<A, B> | undefined =>
      typeof value === "object" && value !== null && #table in value
        ? (value.#table as object as Table<A, B>)
        : undefined;
  }

  /** @param table - A `Table`. The type is loose to keep it out of the published declarations. */
  constructor(table: object) {
    super();
    this.#table = table as Table<K, V>;
  }

  get [Symbol.toStringTag](): string {
    return "Group";
  }

  /** The number of entries. Its readers wake when that number changes. */
  get size(): number {
    return readSize(this.#table);
  }

  /**
   * A key's value. Its readers wake when that value changes, appears or goes.
   *
   * @param key The key to look up.
   */
  get(key: K): V | undefined {
    return readValue(this.#table, key);
  }

  /**
   * Whether a key is there. Its readers wake when the key appears or goes.
   *
   * @param key The key to look up.
   */
  has(key: K): boolean {
    return readPresence(this.#table, key);
  }

  /** The keys. Its readers wake when a key appears, goes or moves. */
  keys(): MapIterator<K> {
    return readAll(this.#table, Part.Key);
  }

  /** The values. Its readers wake on any change. */
  values(): MapIterator<V> {
    return readAll(this.#table, Part.Value);
  }

  /** The `[key, value]` pairs. Its readers wake on any change. */
  entries(): MapIterator<[K, V]> {
    return readAll(this.#table, Part.Entry);
  }

  /** The same as `entries`. */
  [Symbol.iterator](): MapIterator<[K, V]> {
    return readAll(this.#table, Part.Entry);
  }

  /**
   * Calls `callback` for each entry, as `Map` does. Its readers wake on any change.
   *
   * @param callback Gets each value, its key and the table.
   * @param thisArg What `this` is in `callback`.
   */
  forEach(callback: (value: V, key: K, table: this) => void, thisArg?: unknown): void {
    requireFunction(this.#table.subject, "callback", callback);
    for (const entry of readAll<K, V, [K, V]>(this.#table, Part.Entry))
      callback.call(thisArg, entry[1], entry[0], this);
  }

  /** {@inheritDoc ReadonlyTable.onChange} */
  onChange(listener: (changes: readonly Change<K, V>[]) => void): Stop {
    return listen(this.#table, listener);
  }

  /** The array of entries that `HashTable`'s constructor takes. */
  toJSON(): [K, V][] {
    return [...this];
  }
}
