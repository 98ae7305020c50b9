import { type Explained, Probe, type Question, type Topic } from "@tendril/core/internal";
import { ABSENT, type Maybe } from "../storage/absent.js";
import type { ChangeLog } from "./change-log.js";
import type { Table } from "./table.js";
import type { Previous, Watcher } from "./watchers.js";

/** Something that a reader asked of a whole table. The table holds it only while it is watched. */
export abstract class TableQuestion<K, V> implements Watcher<K, V>, Question, Explained {
  previous: Watcher<K, V> | undefined = undefined;
  next: Watcher<K, V> | undefined = undefined;
  readonly probe: Probe = new Probe(this);
  /** One that has a log fills it while it is watched, so that changes which cancel out are none. */
  declare readonly log?: ChangeLog<K, V>;

  constructor(
    readonly table: Table<K, V>,
    /** Whether only keys and their order matter to it, and not their values. */
    readonly isAboutKeys: boolean,
  ) {}

  get topic(): Topic {
    return this.table;
  }

  abstract hasChanged(seen: unknown): boolean;

  onWatch(): void {
    this.table.watchers.add(this);
  }

  onUnwatch(): void {
    this.table.watchers.remove(this);
  }

  hear(slot: number, previous: Previous<V>, value: Maybe<V>, key: K, isUndo: boolean): void {
    if (this.isAboutKeys && previous !== ABSENT && value !== ABSENT) return;
    this.log?.add(slot, previous, key, isUndo);
    this.probe.notify();
  }

  hearFailure(): void {
    this.probe.notify();
  }
}
