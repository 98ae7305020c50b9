import { effect, type Stop, untracked } from "@tendril/core";
import { type Failure, requireFunction } from "@tendril/core/internal";
import type { Change } from "../change.js";
import type { Keying } from "../keys/keying.js";
import { ABSENT, type Edit } from "../storage/edit.js";
import { SlotStore } from "../storage/slot-store.js";
import { EditLog, merge, netOf } from "./edit-log.js";
import { ORDER, type Table } from "./table.js";
import { TableQuestion } from "./table-question.js";

/** "What has changed since the listener's last call?" */
class ChangeFeed<K, V> extends TableQuestion<K, V> {
  private readonly log: EditLog<K, V> = new EditLog();
  /** The log as a list of changes, once it has been worked out. */
  private changes: Change<K, V>[] | undefined = undefined;

  constructor(table: Table<K, V>) {
    super(table, false);
  }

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

  override hear(edit: Edit<K, V>): void {
    if (edit.key === ORDER) return;
    this.log.add(edit);
    this.changes = undefined;
    this.probe.notify();
  }

  override hearUndo(edit: Edit<K, V>): void {
    if (edit.key === ORDER) return;
    this.log.undo(edit);
    this.changes = undefined;
    this.probe.notify();
  }

  #failure(): Failure | undefined {
    this.table.supply?.view?.pull();
    return this.table.supply?.failure;
  }

  #list(): Change<K, V>[] {
    if (this.changes !== undefined) return this.changes;
    const table = this.table;
    const net = netOf(this.log.edits);
    const changes: Change<K, V>[] = [];
    // Kept first, so that a write made by `equals` discards it.
    this.changes = changes;
    for (const { key, previous, value } of table.keying ? joinSpellings(net, table.keying) : net) {
      if (previous === ABSENT) changes.push({ type: "add", key, value: value as V });
      else if (value === ABSENT) changes.push({ type: "delete", key, previous });
      else if (!table.seemEqual(previous, value))
        changes.push({ type: "update", key, value, previous });
    }
    return changes;
  }

  #forget(): void {
    this.log.clear();
    this.changes = undefined;
  }
}

/** Makes one edit of a key that left in one spelling and came in another. A view may do either first. */
function joinSpellings<K, V>(net: Edit<K, V>[], keying: Keying<K>): Edit<K, V>[] {
  if (net.length < 2) return net;
  const deletions = net.filter((edit) => edit.value === ABSENT);
  if (deletions.length === 0) return net;
  const unmatched = new SlotStore<K, Edit<K, V>>(keying);
  for (const edit of deletions) unmatched.append(edit.key, edit.hash, edit);
  try {
    const joined = net.map((edit) => {
      const slot = edit.previous === ABSENT ? unmatched.find(edit.key, edit.hash) : -1;
      if (slot < 0) return edit;
      const deletion = unmatched.valueAt(slot);
      unmatched.removeAt(slot);
      return merge(deletion, edit);
    });
    return joined.filter(
      (edit) => edit.value !== ABSENT || unmatched.findExact(edit.key, edit.hash) >= 0,
    );
  } catch {
    // The strategy threw. With the deletions first, the changes still replay to the right contents.
    return deletions.concat(net.filter((edit) => edit.value !== ABSENT));
  }
}

/** Calls a listener, when effects run, with a table's net change since its last call. */
export function listen<K, V>(
  table: Table<K, V>,
  listener: (changes: readonly Change<K, V>[]) => void,
): Stop {
  requireFunction(table.subject, "listener", listener);
  const feed = new ChangeFeed(table);
  return effect(() => {
    const changes = feed.take();
    if (changes.length > 0) untracked(() => listener(changes));
  });
}
