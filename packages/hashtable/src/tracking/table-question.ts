import { Probe, type Question } from "@tendril/core/internal";
import type { Edit } from "../storage/edit.js";
import type { Table } from "./table.js";
import { Watcher } from "./watchers.js";

/** Something that a reader asked of a table. The table holds it only while it is watched. */
export abstract class TableQuestion<K, V> extends Watcher<K, V> implements Question {
  readonly probe: Probe = new Probe(this);

  constructor(
    protected readonly table: Table<K, V>,
    /** The hash of the one key that it is about, if it is about one. */
    protected readonly hash: number | undefined,
    /** Whether only keys matter to it, and not their values. */
    readonly isAboutKeys: boolean,
  ) {
    super();
  }

  abstract hasChanged(seen: unknown): boolean;

  get isWatched(): boolean {
    return this.previous !== undefined;
  }

  onWatch(): void {
    this.table.watch(this, this.hash);
  }

  onUnwatch(): void {
    this.table.unwatch(this, this.hash);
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
