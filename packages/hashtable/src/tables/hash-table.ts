import { untracked } from "@tendril/core";
import { label, mustBe, readOptions, requireFunction } from "@tendril/core/internal";
import { type KeyStrategy, keyingOf } from "../keys/keying.js";
import { ABSENT } from "../storage/absent.js";
import { Space } from "../storage/space.js";
import type { Change } from "../tracking/change.js";
import { peekValue } from "../tracking/reads.js";
import type { Table } from "../tracking/table.js";
import { guardWrite } from "../tracking/write-guard.js";
import {
  allOrNothing,
  createTable,
  deleteAll,
  deleteKey,
  getOrInsert,
  loadValue,
  writeValue,
} from "../tracking/writes.js";
import { eachEntry, requireIterable } from "./entries.js";
import { patchRow } from "./patch.js";
import { TableFace } from "./readonly-table.js";

/** An option for the subclasses in this package, which make their own table. */
export const TABLE: unique symbol = /* @__PURE__ */ Symbol();

/** The options of a {@link HashTable}. */
export interface HashTableOptions<K, V> {
  /** How keys are told apart. By default, as in `Map`. */
  keys?: KeyStrategy<K>;
  /** Whether a new value is the same as the old one, which is then kept. By default `Object.is`. */
  equals?: (a: V, b: V) => boolean;
  /** A name for error messages. */
  name?: string;
}

/**
 * A `Map` that can be watched key by key, keyed by anything, rolled back, and queried with live
 * views. Writes cost O(1) and subscribe nothing. One that is refused changes nothing.
 *
 * @example
 * ```ts
 * const stock = new HashTable([["apples", 3]]);
 * effect(() => console.log(stock.get("apples"))); // wakes for this key alone
 * stock.update("apples", (count = 0) => count + 1);
 * ```
 */
export class HashTable<K, V> extends TableFace<K, V> {
  readonly #table: Table<K, V>;

  /**
   * @param entries The initial `[key, value]` pairs, or `null` for none.
   * @param options How to compare keys and values, and a name for error messages.
   */
  constructor(
    entries?: Iterable<readonly [K, V]> | null,
    options?: HashTableOptions<NoInfer<K>, V>,
  ) {
    const { keys, equals, name } = readOptions("HashTable", options);
    const subject = label("HashTable", name);
    if (equals !== undefined) requireFunction(subject, "equals", equals);
    const table =
      (options as { [TABLE]?: Table<K, V> } | undefined)?.[TABLE] ??
      createTable<K, V>(subject, keyingOf(subject, keys), equals);
    super(table);
    this.#table = table;
    if (entries !== undefined && entries !== null) {
      eachEntry(subject, entries, (key, value) => loadValue(table.space, key, value));
    }
  }

  /**
   * A new table of the items, in an array for each key, as `Map.groupBy` gives. It does not follow
   * later changes: for that, see {@link groupBy}.
   *
   * @param items The items to group.
   * @param keyOf Gets each item and its index, and returns the key of its group.
   * @param options The new table's options, such as how to compare keys.
   * @example
   * ```ts
   * HashTable.groupBy(orders, (order) => [order.shop, order.day], { keys: byValue });
   * ```
   */
  static groupBy<K, T>(
    items: Iterable<T>,
    keyOf: (item: T, index: number) => K,
    options?: HashTableOptions<K, T[]>,
  ): HashTable<K, T[]> {
    const groups = new HashTable<K, T[]>(null, options);
    const { space, subject } = groups.#table;
    requireIterable(subject, "items", items);
    requireFunction(subject, "keyOf", keyOf);
    let index = 0;
    for (const item of items) {
      const key = keyOf(item, index++);
      const group = peekValue(groups.#table, key);
      if (group === undefined) loadValue(space, key, [item]);
      else group.push(item);
    }
    return groups;
  }

  override get [Symbol.toStringTag](): string {
    return "HashTable";
  }

  /**
   * Gives a key a value. If `equals` finds the value unchanged, nothing happens.
   *
   * @param key The key to set.
   * @param value Its new value.
   * @throws RangeError past the engine's limit on entries.
   */
  set(key: K, value: V): this {
    writeValue(this.#table, key, value);
    return this;
  }

  /**
   * Removes a key, and says whether it was there.
   *
   * @param key The key to remove.
   */
  delete(key: K): boolean {
    return deleteKey(this.#table, key);
  }

  /** Removes every entry. */
  clear(): void {
    deleteAll(this.#table);
  }

  /**
   * A key's value, after setting it to `value` if it had none. It subscribes as `get` does.
   *
   * @param key The key to look up.
   * @param value The value to store if the key is absent.
   */
  getOrInsert(key: K, value: V): V {
    return getOrInsert(this.#table, key, () => value);
  }

  /**
   * A key's value, after setting it to `create(key)` if it had none. It subscribes as `get` does.
   * `create` runs untracked, and if it throws nothing is stored.
   *
   * @param key The key to look up.
   * @param create Makes the value to store. It is called only if the key is absent.
   */
  getOrInsertComputed(key: K, create: (key: K) => V): V {
    requireFunction(this.#table.subject, "create", create);
    return getOrInsert(this.#table, key, create);
  }

  /**
   * Sets a key to what `change` makes of its value, and returns that. `change` runs untracked.
   *
   * @param key The key to set.
   * @param change Gets the current value, or `undefined` for a new key, and returns the new value.
   */
  update(key: K, change: (value: V | undefined) => V): V {
    const table = this.#table;
    requireFunction(table.subject, "change", change);
    const value = untracked(() => change(peekValue(table, key)));
    writeValue(table, key, value);
    return value;
  }

  /**
   * Patches a row with the fields that a function of it gives. The function runs untracked.
   *
   * @param key The key of the row to change.
   * @param fields Gets the row, and returns the fields to change.
   */
  patch<Fields extends Partial<V>>(
    key: K,
    // TypeScript does not look for stray fields in what a function returns, so this type does.
    fields: (
      row: V,
    ) => Fields & Record<Exclude<keyof Fields, V extends unknown ? keyof V : never>, never>,
  ): V;
  /**
   * Sets a key to a shallow copy of its row with these fields, and returns the row that it then has.
   * If every field has that value already, nothing is written.
   *
   * @param key The key of the row to change.
   * @param fields The fields to change, with their new values.
   * @throws RangeError if the key is absent.
   * @throws TypeError if the row, or `fields`, is not a plain object.
   */
  patch(key: K, fields: Partial<V>): V;
  patch(key: K, fields: unknown): V {
    return untracked(() => patchRow(this.#table, key, fields));
  }

  /**
   * Makes the contents equal to `entries`, and announces only the differences. Keys that stay keep
   * their place. It is all or nothing, and costs O(size + entries).
   *
   * @param entries All the `[key, value]` pairs that the table should have.
   */
  replace(entries: Iterable<readonly [K, V]>): void {
    const table = this.#table;
    guardWrite(table);
    const { space } = table;
    const wanted = new Space<K, V>(table.keying, table.subject);
    untracked(() =>
      eachEntry(table.subject, entries, (key, value) => loadValue(wanted, key, value)),
    );
    allOrNothing(() => {
      for (const slot of space.live.toArray())
        if (wanted.find(space.keyAt(slot), space.hashAt(slot)) < 0) table.write(slot, ABSENT);
      for (const slot of wanted.live.toArray())
        writeValue(table, wanted.keyAt(slot), wanted.values.get(slot));
    });
  }

  /**
   * Plays the changes that another table's `onChange` gave, all or nothing.
   *
   * @param changes The changes to make, in order.
   * @throws TypeError if an item is not a {@link Change}.
   */
  apply(changes: Iterable<Change<K, V>>): void {
    const table = this.#table;
    requireIterable(table.subject, "changes", changes);
    const list = untracked(() => [...changes]);
    allOrNothing(() => {
      for (const change of list) {
        requireChange(table.subject, change);
        if (change.type === "delete") deleteKey(table, change.key);
        else writeValue(table, change.key, change.value);
      }
    });
  }
}

function requireChange(subject: string, change: Change<unknown, unknown>): void {
  if (typeof change !== "object" || change === null) {
    throw new TypeError(mustBe(subject, "a change", "an object", change));
  }
  if (!["add", "update", "delete"].includes(change.type)) {
    throw new TypeError(
      mustBe(subject, "a change's type", '"add", "update" or "delete"', change.type),
    );
  }
}
