import { effect, type Stop, untracked } from "@tendril/core";
import { type Failure, requireFunction } from "@tendril/core/internal";
import { ABSENT, type Maybe } from "../storage/absent.js";
import { Space } from "../storage/space.js";
import type { Change } from "./change.js";
import { ChangeLog, Entry } from "./change-log.js";
import type { Table } from "./table.js";
import { TableQuestion } from "./table-question.js";
import { MOVED, type Previous } from "./watchers.js";

/** The net change of one slot. */
interface Difference<K, V> {
  readonly key: K;
  previous: Maybe<V>;
  readonly value: Maybe<V>;
}

/** "What has changed since the listener's last call?" */
class ChangeFeed<K, V> extends TableQuestion<K, V> {
  override readonly log: ChangeLog<K, V> = new ChangeLog(this.table);
  /** The log as a list of changes, once it has been worked out. */
  #changes: Change<K, V>[] | undefined;

  /** Subscribes the listener's effect, and hands over the changes. A view that has failed keeps them. */
  take(): Change<K, V>[] {
    this.probe.track(this.#failure());
    this.table.prepare();
    const changes = this.#list();
    this.#forget();
    return changes;
  }

  hasChanged(seen: unknown): boolean {
    if (seen !== this.#failure()) return true;
    if (seen !== undefined) return false;
    if (this.#list().length > 0) return true;
    this.#forget();
    return false;
  }

  override hear(
    slot: number,
    previous: Previous<V>,
    value: Maybe<V>,
    key: K,
    isUndo: boolean,
  ): void {
    if (previous === MOVED) return;
    super.hear(slot, previous, value, key, isUndo);
    this.#changes = undefined;
  }

  #failure(): Failure | undefined {
    this.table.supply?.view?.pull();
    return this.table.supply?.failure;
  }

  #list(): Change<K, V>[] {
    if (this.#changes) return this.#changes;
    const { table } = this;
    const net = this.log.netOfRows();
    const differences: Difference<K, V>[] = [];
    for (let at = 0; at < net.length; at += Entry.Size) {
      const previous = net[at + Entry.Previous] as Previous<V>;
      const value = table.valueAt(net[at] as number);
      if (previous !== MOVED) differences.push({ key: net[at + Entry.Key] as K, previous, value });
    }
    const changes: Change<K, V>[] = [];
    // Kept first, so that a write made by `equals` discards it.
    this.#changes = changes;
    for (const { key, previous, value } of joinReturns(table, differences)) {
      if (value === ABSENT) {
        if (previous !== ABSENT) changes.push({ type: "delete", key, previous });
      } else if (previous === ABSENT) changes.push({ type: "add", key, value });
      else if (!table.seemEqual(previous, value))
        changes.push({ type: "update", key, value, previous });
    }
    return changes;
  }

  #forget(): void {
    this.log.clear();
    this.#changes = undefined;
  }
}

/** Makes one difference of a key that left one slot and came back in another, perhaps spelled anew. */
function joinReturns<K, V>(table: Table<K, V>, all: Difference<K, V>[]): Difference<K, V>[] {
  const isDeletion = ({ value }: Difference<K, V>): boolean => value === ABSENT;
  if (!all.some(isDeletion) || all.every(({ previous }) => previous !== ABSENT)) return all;
  const deleted = new Space<K, Difference<K, V>>(table.keying);
  try {
    for (const gone of all)
      if (isDeletion(gone)) deleted.append(gone.key, deleted.hash(gone.key), gone);
    for (const added of all.filter(({ previous }) => previous === ABSENT)) {
      const slot = deleted.find(added.key);
      if (slot < 0) continue;
      const gone = deleted.values.get(slot);
      added.previous = gone.previous;
      gone.previous = ABSENT;
    }
    return all;
  } catch {
    // The strategy threw. With the deletions first, the changes still replay to the right contents.
    return all.filter(isDeletion).concat(all.filter((other) => !isDeletion(other)));
  }
}

/** Calls a listener, when effects run, with a table's net change since its last call. */
export function listen<K, V>(
  table: Table<K, V>,
  listener: (changes: readonly Change<K, V>[]) => void,
): Stop {
  requireFunction(table.subject, "listener", listener);
  const feed = new ChangeFeed(table, false);
  return effect(() => {
    const changes = feed.take();
    if (changes.length > 0) untracked(() => listener(changes));
  });
}
