import { inTransaction } from "@tendril/core/internal";
import { ABSENT } from "../storage/absent.js";
import type { Renumbering } from "../storage/renumbering.js";
import type { Table } from "./table.js";
import { undoWith } from "./undo.js";
import { MOVED, type Previous } from "./watchers.js";

/** Where the parts of an entry are. An object for each would cost more than the change itself. */
export enum Entry {
  Slot,
  Previous,
  /** A row that has left has no other record of its key. */
  Key,
  Size,
}

const NONE: never[] = [];
const SHORTEST_COMPACTED = 3000;

/** Two bits for each slot, all clear between calls: whether a change was met, and whether a move. */
let met = /* @__PURE__ */ new Int32Array(0);

/** Sets one of those bits, and says whether it was clear. Rows whose slots have gone share none. */
function isFirst(slot: number, isMove: boolean): boolean {
  const bit = (slot + 1) * 2 + (isMove ? 1 : 0);
  const known = met[bit >> 5];
  met[bit >> 5] = known | (1 << bit);
  return (known & (1 << bit)) === 0 || bit === 0;
}

/** The changes that a watcher has heard of and not yet dealt with, as a flat list of entries. */
export class ChangeLog<K, V> {
  entries: unknown[] = NONE;
  /** The entries before this point are not the table's newest changes, so no undo may drop them. */
  #floor = 0;

  constructor(readonly table: Table<K, V>) {}

  /** An undo drops the newest entry. If the log started too late to have that, it is a change too. */
  add(slot: number, previous: Previous<V>, key: K, isUndo: boolean): void {
    const { entries } = this;
    if (isUndo && entries.length > this.#floor) {
      entries.length -= Entry.Size;
      return;
    }
    // A literal has room for one entry, where a push would make room for several.
    if (entries === NONE) this.entries = [slot, previous, key];
    else entries.push(slot, previous, key);
    if (isUndo) this.#floor = this.entries.length;
    else if (entries.length > SHORTEST_COMPACTED && this.#isBloated) this.compact();
  }

  /**
   * The first entry for each slot, which has the value that the watcher last knew, and one for each
   * row that has moved. A row that left an ordered table and came back has moved.
   */
  net(): unknown[] {
    const { entries } = this;
    if (entries.length <= Entry.Size) return entries;
    const words = (this.table.space.length >> 4) + 2;
    if (met.length < words) met = new Int32Array(words * 2);
    // It is made at the first repeat. Most logs have none.
    let net: unknown[] | undefined;
    for (let at = 0; at < entries.length; at += Entry.Size) {
      const slot = entries[at] as number;
      const previous = entries[at + Entry.Previous];
      if (isFirst(slot, previous === MOVED)) {
        net?.push(slot, previous, entries[at + Entry.Key]);
        continue;
      }
      net ??= entries.slice(0, at);
      if (previous === ABSENT && this.table.order !== undefined && isFirst(slot, true))
        net.push(slot, MOVED, undefined);
    }
    for (let at = 0; at < entries.length; at += Entry.Size)
      met[((entries[at] as number) + 1) >> 4] = 0;
    return net ?? entries;
  }

  /** The net entries, which it forgets. A transaction that fails puts them back. */
  take(): unknown[] {
    const net = this.net();
    undoWith(this, this.#restart, this.entries, this.#floor);
    this.clear();
    return net;
  }

  clear(): void {
    this.#restart(NONE, 0);
  }

  /** The net entries, without those of rows that came and went. */
  netOfRows(): unknown[] {
    const net = this.net();
    const kept: unknown[] = [];
    for (let at = 0; at < net.length; at += Entry.Size) {
      if (net[at + Entry.Previous] !== ABSENT || this.table.valueAt(net[at] as number) !== ABSENT)
        kept.push(net[at], net[at + Entry.Previous], net[at + Entry.Key]);
    }
    return kept;
  }

  /** A row whose slot has gone is left with -1, and its entry still says what it was. */
  renumber(moved: Renumbering): void {
    const { entries } = this;
    for (let at = 0; at < entries.length; at += Entry.Size)
      entries[at] = moved[entries[at] as number] ?? -1;
  }

  /** Keeps a log that nobody reads in proportion to the rows that differ. Not in a transaction. */
  compact(): void {
    const entries = this.netOfRows();
    this.#restart(entries, entries.length);
  }

  /** Whether it is longer than its space, even allowing for what was left by the last compaction. */
  get #isBloated(): boolean {
    const longest = (this.#floor + this.table.space.live.size * Entry.Size) * 2;
    return this.entries.length > longest && !inTransaction();
  }

  #restart(entries: unknown[], floor: number): void {
    this.entries = entries;
    this.#floor = floor;
  }
}
