import type { Maybe } from "../storage/absent.js";
import type { HoldsSlots, Renumbering } from "../storage/renumbering.js";
import type { SlotSet } from "../storage/slot-set.js";
import { ChangeLog, Entry } from "../tracking/change-log.js";
import type { Table } from "../tracking/table.js";
import type { Previous, Watcher } from "../tracking/watchers.js";

/** The one that a feed collects changes for. */
export interface Consumer {
  /** A row has changed, so there is work to do. */
  hear(slot: number): void;
  hearFailure(): void;
}

/** Collects a table's changes for a view, and renumbers what the view keeps by that table's slots. */
export class Feed<K, V> implements Watcher<K, V> {
  previous: Watcher<K, V> | undefined = undefined;
  next: Watcher<K, V> | undefined = undefined;
  heir: Table<K, unknown> | undefined = undefined;
  /** The rows to redo, whether or not the log says that they have changed. */
  stale: SlotSet | undefined = undefined;
  readonly log: ChangeLog<K, V>;
  readonly parts: HoldsSlots[] = [];

  constructor(
    table: Table<K, V>,
    private readonly consumer: Consumer,
  ) {
    this.log = new ChangeLog(table);
  }

  hear(slot: number, previous: Previous<V>, _value: Maybe<V>, key: K, isUndo: boolean): void {
    this.log.add(slot, previous, key, isUndo);
    this.consumer.hear(slot);
  }

  hearFailure(): void {
    this.consumer.hearFailure();
  }

  pin(kept: SlotSet): void {
    const net = this.log.netOfRows();
    for (let at = 0; at < net.length; at += Entry.Size)
      if ((net[at] as number) >= 0) kept.include(net[at] as number);
    // A row that a rollback took away is in no log, but the view must still forget what it read and made.
    for (const slot of this.stale?.toArray() ?? []) kept.include(slot);
  }

  renumber(moved: Renumbering): void {
    this.stale?.renumber(moved);
    for (const part of this.parts) part.renumber(moved);
  }
}
