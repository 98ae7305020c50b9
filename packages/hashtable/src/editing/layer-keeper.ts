import { inTransaction, onTransactionEnd } from "@tendril/core/internal";
import type { Maybe } from "../storage/absent.js";
import type { Renumbering } from "../storage/renumbering.js";
import type { SlotSet } from "../storage/slot-set.js";
import { slotsInUse, watchersBelow } from "../tracking/compaction.js";
import type { Table } from "../tracking/table.js";
import type { Previous, Watcher } from "../tracking/watchers.js";
import type { Layer } from "./layer.js";

/** Tells a layer of its base's writes, and takes the base's compactions to all that are below it. */
export class LayerKeeper<K, V> implements Watcher<K, V> {
  previous: Watcher<K, V> | undefined = undefined;
  next: Watcher<K, V> | undefined = undefined;

  /** @param table - The table whose space the layer is. */
  constructor(
    private readonly base: Table<K, V>,
    private readonly layer: Layer<K, V>,
    private readonly table: Table<K, V>,
  ) {
    base.watchers.add(this);
  }

  /** The base is a table that users write to, so its rows never move, and it never fails. */
  hear(slot: number, previous: Previous<V>, _value: Maybe<V>, key: K): void {
    this.layer.withstand(slot, key, previous as Maybe<V>);
  }

  hearFailure(): void {}

  pin(kept: SlotSet): void {
    this.layer.pin(kept);
    for (const watcher of watchersBelow(this.table)) {
      watcher.log?.compact();
      watcher.pin?.(kept);
    }
  }

  renumber(moved: Renumbering): void {
    this.layer.renumber(moved);
    for (const watcher of watchersBelow(this.table)) {
      watcher.log?.renumber(moved);
      watcher.renumber?.(moved);
    }
  }

  /** Gives the layer a copy of its rows. It waits for an open transaction, whose undo steps hold slots. */
  stop(): void {
    const letGo = (): void => {
      this.base.watchers.remove(this);
      this.layer.detach(slotsInUse(this.table, watchersBelow(this.table)));
    };
    if (inTransaction()) onTransactionEnd(letGo);
    else letGo();
  }
}
