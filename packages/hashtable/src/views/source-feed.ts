import { type Derivation, inTransaction, onUndo } from "@tendril/core/internal";
import type { Edit } from "../storage/edit.js";
import { EditLog, netOf } from "../tracking/edit-log.js";
import { ORDER } from "../tracking/table.js";
import { Watcher } from "../tracking/watchers.js";

/** Collects a source's edits for a view, and makes the view due. */
export class SourceFeed<K, V> extends Watcher<K, V> {
  private readonly log: EditLog<K, V> = new EditLog();

  constructor(private readonly view: Derivation & { retryInherited(): void }) {
    super();
  }

  /** The net edits since the last call. A transaction that fails puts them back. */
  take(): Edit<K, V>[] {
    const edits = this.log.edits;
    if (inTransaction()) this.#recordUndo(edits);
    this.log.clear();
    return netOf(edits);
  }

  /** The one edit since the last call, in the usual case. The log keeps its array for the next. */
  takeOnly(): Edit<K, V> | undefined {
    const edits = this.log.edits;
    return edits.length === 1 && !inTransaction() ? edits.pop() : undefined;
  }

  hear(edit: Edit<K, V>): void {
    if (edit.key === ORDER) return;
    this.log.add(edit);
    this.view.schedule();
  }

  hearUndo(edit: Edit<K, V>): void {
    if (edit.key === ORDER) return;
    this.log.undo(edit);
    this.view.schedule();
  }

  hearFailure(): void {
    this.view.retryInherited();
    this.view.schedule();
  }

  #recordUndo(edits: Edit<K, V>[]): void {
    onUndo(() => {
      this.log.edits = edits;
      this.view.schedule();
    });
  }
}
