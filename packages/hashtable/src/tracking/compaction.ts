import { enqueue, inTransaction } from "@tendril/core/internal";
import { SlotSet } from "../storage/slot-set.js";
import type { Table } from "./table.js";
import type { Watcher } from "./watchers.js";
import { refreshing } from "./write-guard.js";

/** The watchers of a table, and of every table below it that has the same slots. */
export function watchersBelow<K, V>(top: Table<K, V>): Watcher<K, unknown>[] {
  const tables = [top as Table<K, unknown>];
  const found: Watcher<K, unknown>[] = [];
  for (const table of tables) {
    for (let watcher = table.watchers.ofAll; watcher; watcher = watcher.next) {
      found.push(watcher);
      if (watcher.heir?.space === top.space) tables.push(watcher.heir);
    }
  }
  return found;
}

/** A table's slots, with those that a view below it has yet to see go. */
export function slotsInUse<K, V>(table: Table<K, V>, watchers: Watcher<K, unknown>[]): SlotSet {
  if (watchers.length === 0) return table.members;
  const kept = new SlotSet();
  for (const slot of table.members.toArray()) kept.add(slot);
  for (const watcher of watchers) watcher.pin?.(kept);
  return kept;
}

function compact<K, V>(table: Table<K, V>): void {
  const watchers = watchersBelow(table);
  for (const { log } of watchers) log?.compact();
  const moved = table.space.compact(slotsInUse(table, watchers));
  for (const watcher of watchers) {
    watcher.log?.renumber(moved);
    watcher.renumber?.(moved);
  }
}

/**
 * Closes up the holes in a table's space, and renumbers all that share its slots. It waits for the
 * end of the batch, when the views have caught up, unless it has none or the space is growing.
 *
 * An open transaction's undo steps hold slots, and so does a view in mid-refresh. If only one is in
 * mid-refresh then that is the writer, and the table is not among its sources.
 */
export function tidy<K, V>(table: Table<K, V>, isGrowing: boolean): void {
  const isUnwatched = !table.watchers.ofAll;
  if (!inTransaction() && (isUnwatched || (isGrowing && refreshing.length < 2))) {
    compact(table);
  } else if (!table.isTidying) {
    table.isTidying = true;
    const execute = (): void => {
      table.isTidying = false;
      if (table.space.isWasteful) compact(table);
    };
    enqueue({ runs: 0, execute, abandon: execute });
  }
}
