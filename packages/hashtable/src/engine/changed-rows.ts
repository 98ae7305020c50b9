import { Entry } from "../tracking/change-log.js";
import type { Table } from "../tracking/table.js";
import { MOVED, type Previous } from "../tracking/watchers.js";

/** Visits the rows of a log's entries, but for those that have only moved, or are as they were. */
export function eachChangedRow<K, V>(
  table: Table<K, V>,
  entries: unknown[],
  visit: (slot: number, key: K) => void,
): void {
  for (let at = 0; at < entries.length; at += Entry.Size) {
    const slot = entries[at] as number;
    const previous = entries[at + Entry.Previous] as Previous<V>;
    if (previous !== MOVED && !table.areSame(previous, table.valueAt(slot)))
      visit(slot, entries[at + Entry.Key] as K);
  }
}
