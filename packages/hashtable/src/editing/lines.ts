import { unrecorded } from "@tendril/core/internal";
import type { Keying } from "../keys/keying.js";
import { peekValue } from "../tracking/reads.js";
import type { Table } from "../tracking/table.js";
import { createTable, deleteKey, writeValue } from "../tracking/writes.js";

/** For each key, items in the order that they came. Transactions undo it, and no `UndoStack` sees it. */
export class Lines<K, Item> {
  /** A key with no items has no row. */
  readonly store: Table<K, readonly Item[]>;

  constructor(subject: string, keying: Keying<K> | undefined) {
    this.store = createTable(subject, keying);
  }

  at(key: K): readonly Item[] {
    return peekValue(this.store, key) ?? [];
  }

  add(key: K, item: Item): void {
    unrecorded(() => writeValue(this.store, key, [...this.at(key), item]));
  }

  remove(key: K, item: Item): void {
    const line = this.at(key);
    if (!line.includes(item)) return;
    const rest = line.filter((other) => other !== item);
    unrecorded(() =>
      rest.length > 0 ? writeValue(this.store, key, rest) : deleteKey(this.store, key),
    );
  }
}
