import type { Maybe } from "../storage/absent.js";
import type { Table } from "../tracking/table.js";
import { Edit, type RowChange } from "./edit.js";
import { Lines } from "./lines.js";

/** The edits on top of a confirmed table, key by key. It subscribes nothing. Whoever writes is in a batch. */
export class PendingEdits<K, V> extends Lines<K, Edit<V>> {
  constructor(
    subject: string,
    readonly confirmed: Table<K, V>,
  ) {
    super(subject, confirmed.keying);
  }

  /** Puts an edit on top of the key's others. If `change` throws, so does this, and nothing is added. */
  propose(key: K, change: RowChange<V>): Edit<V> {
    const edit = new Edit(change, this.apply(this.at(key), this.confirmedRow(key)));
    this.add(key, edit);
    return edit;
  }

  /** What these edits make of a row. */
  apply(edits: readonly Edit<V>[], base: Maybe<V>): Maybe<V> {
    let row = base;
    for (const edit of edits) {
      if (!this.isBasedOn(edit, row)) edit.rebase(row);
      row = edit.last.result;
    }
    return row;
  }

  confirmedRow(key: K): Maybe<V> {
    return this.confirmed.valueAt(this.confirmed.find(key));
  }

  /** Whether an edit last ran on this row. Where `equals` is always false, it may have changed in place. */
  isBasedOn(edit: Edit<V>, row: Maybe<V>): boolean {
    return this.confirmed.areSame(edit.last.base, row);
  }
}
