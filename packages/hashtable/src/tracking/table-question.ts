import { Probe, type Question } from "@tendril/core/internal";
import type { Edit } from "../storage/edit.js";
import type { Table } from "./table.js";
import { Watcher } from "./watchers.js";

/** Something that a reader asked of a whole table. The table holds it only while it is watched. */
export abstract class TableQuestion<K, V> extends Watcher<K, V> implements Question {
  readonly probe: Probe = new Probe(this);

  constructor(
    protected readonly table: Table<K, V>,
    /** Whether only keys matter to it, and not their values. */
    readonly isAboutKeys: boolean,
  ) {
    super();
  }

  abstract hasChanged(seen: unknown): boolean;

  onWatch(): void {
    this.table.watch(this);
  }

  onUnwatch(): void {
    this.table.unwatch(this);
  }

  hear(edit: Edit<K, V>): void {
    if (this.minds(edit)) this.probe.notify();
  }

  hearUndo(edit: Edit<K, V>): void {
    if (this.minds(edit)) this.probe.notify();
  }

  hearFailure(): void {
    this.probe.notify();
  }

  protected minds(edit: Edit<K, V>): boolean {
    return !this.isAboutKeys || edit.altersKeys;
  }
}
