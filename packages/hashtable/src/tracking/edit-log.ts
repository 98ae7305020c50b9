import { inTransaction } from "@tendril/core/internal";
import { isIdentical } from "../keys/hash.js";
import { ABSENT, Edit } from "../storage/edit.js";
import { SlotStore } from "../storage/slot-store.js";

const NO_EDITS: never[] = [];
const SHORTEST_COMPACTED = 1024;
/** Up to this many edits, comparing each pair is quicker than hashing. */
const FEW = 8;

/** The edits that a watcher has heard of and not yet dealt with. */
export class EditLog<K, V> {
  edits: Edit<K, V>[] = NO_EDITS;
  private limit: number = SHORTEST_COMPACTED;

  add(edit: Edit<K, V>): void {
    this.append(edit);
    // In a transaction each edit must stay, for `undo`.
    if (this.edits.length >= this.limit && !inTransaction()) this.compact();
  }

  /** Forgets the newest edit. If the log does not have it, adds its reverse instead. */
  undo(edit: Edit<K, V>): void {
    if (this.edits.at(-1) === edit) this.edits.pop();
    else this.append(edit.reversed());
  }

  clear(): void {
    this.edits = NO_EDITS;
    this.limit = SHORTEST_COMPACTED;
  }

  private append(edit: Edit<K, V>): void {
    // A literal has room for one item, where a push would make room for seventeen.
    if (this.edits === NO_EDITS) this.edits = [edit];
    else this.edits.push(edit);
  }

  /** Keeps a log that nobody reads in proportion to the keys that differ. */
  private compact(): void {
    this.edits = netOf(this.edits);
    this.limit = this.edits.length * 2 + SHORTEST_COMPACTED;
  }
}

/** One edit for each key, from its first state to its last. Keys are compared by identity. */
export function netOf<K, V>(edits: Edit<K, V>[]): Edit<K, V>[] {
  if (edits.length <= FEW ? haveDistinctKeys(edits) : edits.every(isAddition)) return edits;
  const byKey = new SlotStore<K, Edit<K, V>>();
  for (const edit of edits) {
    const slot = byKey.findExact(edit.key, edit.hash);
    if (slot < 0) byKey.append(edit.key, edit.hash, edit);
    else if (edit.value === ABSENT && isAddition(byKey.valueAt(slot))) byKey.removeAt(slot);
    else byKey.setValueAt(slot, merge(byKey.valueAt(slot), edit));
  }
  const net: Edit<K, V>[] = [];
  byKey.scan((_key, _hash, edit) => net.push(edit));
  return net;
}

/** The one edit that does what two do in turn. */
export function merge<K, V>(first: Edit<K, V>, then: Edit<K, V>): Edit<K, V> {
  const moves = first.moves || then.moves || first.value === ABSENT;
  return new Edit(then.key, then.hash, first.previous, then.value, then.slot, moves);
}

function isAddition(edit: Edit<unknown, unknown>): boolean {
  return edit.previous === ABSENT;
}

function haveDistinctKeys(edits: Edit<unknown, unknown>[]): boolean {
  for (let later = 1; later < edits.length; later++) {
    for (let earlier = 0; earlier < later; earlier++) {
      if (isIdentical(edits[earlier].key, edits[later].key)) return false;
    }
  }
  return true;
}
