import { detached } from "@tendril/core";
import { inTransaction, onUndo } from "@tendril/core/internal";
import { Cursor, type Part, pick } from "../storage/cursor.js";
import { type Ranked, RankedList } from "../storage/ranked-list.js";
import { SlotStore } from "../storage/slot-store.js";
import type { Sequence } from "../storage/store.js";

/** One state of a row. A row that changes gets a new one, with the same `arrival`. */
export interface SortedRow<K, V> extends Ranked {
  readonly key: K;
  readonly hash: number;
  readonly value: V;
  /** The step in which it was put in the list. */
  placedIn: number;
}

/** A chain of the rows that have left the list. Only cursors hold its older end. */
interface Departure<K, V> {
  row?: SortedRow<K, V>;
  placedIn?: number;
  next?: Departure<K, V>;
}

/**
 * All the rows of a sorted view in order, and the window of them that it shows. The window moves
 * with its rows as others come and go. A failed transaction takes every step back.
 */
export class SortedRows<K, V> implements Sequence<K, V> {
  readonly byKey: SlotStore<K, SortedRow<K, V>> = new SlotStore();
  readonly list: RankedList<SortedRow<K, V>>;
  start = 0;
  end = 0;
  steps = 0;
  private lastDeparture: Departure<K, V> | undefined = undefined;

  constructor(compareKeys: (a: unknown, b: unknown) => number) {
    this.list = new RankedList(compareKeys);
  }

  /** The rows in the window. */
  shown(): SortedRow<K, V>[] {
    return this.list.slice(this.start, this.end);
  }

  /** A row's index in the window, or -1. */
  indexOf(row: SortedRow<K, V> | undefined): number {
    return row?.leaf === undefined ? -1 : this.inWindow(this.list.indexOf(row));
  }

  /** Turns an index in the list into one in the window, or -1. */
  inWindow(index: number): number {
    return index >= this.start && index < this.end ? index - this.start : -1;
  }

  /** Fills an empty list. The comparator may throw, and then nothing has changed. */
  load(rows: SortedRow<K, V>[]): void {
    this.list.load(rows.sort(this.list.order));
    this.steps++;
    for (const row of rows) row.placedIn = this.steps;
    onUndo(() => {
      for (const row of rows) this.#take(row);
    });
  }

  /** Inserts a row, and says whether it fell inside the window. The comparator may throw. */
  insert(row: SortedRow<K, V>): boolean {
    const index = this.list.search(row);
    if (inTransaction()) this.#recordUndo(row, -1);
    this.#place(index, row);
    return this.#widenAt(index);
  }

  remove(row: SortedRow<K, V>): void {
    const index = this.#take(row);
    if (inTransaction()) this.#recordUndo(row, index);
    this.#narrowAt(index);
  }

  /**
   * Does the work of `remove` and `insert` in one step, and gives the row's index in the list, if it
   * stays near the index `from`. Otherwise it does nothing, and gives -1. It is not for transactions.
   */
  replaceNearby(old: SortedRow<K, V>, from: number, row: SortedRow<K, V>): number {
    const to = this.list.replaceNearby(old, from, row);
    if (to < 0) return to;
    this.#noteDeparture(old);
    row.placedIn = this.steps;
    this.#narrowAt(from);
    this.#widenAt(to);
    return to;
  }

  moveWindow(start: number, end: number): void {
    if (inTransaction()) this.#recordUndo(undefined, -1);
    this.start = start;
    this.end = end;
  }

  /** A copy that holds only the rows in the window, for a view that has stopped. */
  trimmed(): SortedRows<K, V> {
    const copy = new SortedRows<K, V>(() => 0);
    const rows = this.shown().map((row) => ({ ...row, sortKey: undefined }));
    for (const row of rows) copy.byKey.append(row.key, row.hash, row);
    copy.list.load(rows);
    copy.end = rows.length;
    return copy;
  }

  cursor(part: Part): Cursor {
    this.lastDeparture ??= {};
    return new SnapshotCursor(this, this.lastDeparture, part);
  }

  scan(visit: (key: K, hash: number, value: V) => void): void {
    for (const { key, hash, value } of this.shown()) visit(key, hash, value);
  }

  #place(index: number, row: SortedRow<K, V>): void {
    row.placedIn = ++this.steps;
    this.list.insertAt(index, row);
  }

  #widenAt(index: number): boolean {
    const isInside = index >= this.start && index < this.end;
    if (index < this.end) this.end++;
    if (index < this.start) this.start++;
    return isInside;
  }

  #narrowAt(index: number): void {
    if (index < this.start) this.start--;
    if (index < this.end) this.end--;
  }

  #take(row: SortedRow<K, V>): number {
    this.#noteDeparture(row);
    return this.list.remove(row);
  }

  #noteDeparture(row: SortedRow<K, V>): void {
    this.steps++;
    const last = this.lastDeparture;
    if (last !== undefined) {
      // The newest link is always blank, so the view itself holds no row that has left.
      last.row = row;
      last.placedIn = row.placedIn;
      this.lastDeparture = last.next = { row: undefined, placedIn: 0, next: undefined };
    }
  }

  /** Records how to restore the window, and to put `row` back at `index`, or take it out if that is -1. */
  #recordUndo(row: SortedRow<K, V> | undefined, index: number): void {
    const { start, end } = this;
    onUndo(() => {
      if (row !== undefined && index < 0) this.#take(row);
      else if (row !== undefined) this.#place(index, row);
      this.start = start;
      this.end = end;
    });
  }
}

const CHUNK = 64;

/**
 * Gives the window as it was when the cursor was made, so a loop that changes the rows it visits
 * meets each once. It reads from the list until that changes, and only then makes a copy.
 */
class SnapshotCursor<K, V> extends Cursor {
  private readonly steps: number;
  private readonly end: number;
  /** The list's index of the row after those in `chunk`. */
  private index: number;
  private chunk: SortedRow<K, V>[] = [];
  private place = 0;

  constructor(
    private readonly rows: SortedRows<K, V>,
    private departures: Departure<K, V> | undefined,
    private readonly part: Part,
  ) {
    super();
    this.steps = rows.steps;
    this.index = rows.start;
    this.end = rows.end;
    this.#fetch();
  }

  next(): IteratorResult<unknown> {
    if (this.place === this.chunk.length && this.index < this.end) this.#fetch();
    const row = this.place < this.chunk.length ? this.chunk[this.place++] : undefined;
    return {
      value: row && pick(this.part, row.key, row.value),
      done: row === undefined,
    } as IteratorResult<unknown>;
  }

  #fetch(): void {
    this.chunk =
      this.rows.steps === this.steps
        ? this.rows.list.slice(this.index, Math.min(this.index + CHUNK, this.end))
        : this.#listAsItWas().slice(this.index, this.end);
    this.index += this.chunk.length;
    this.place = 0;
    if (this.index === this.end) this.departures = undefined;
  }

  #listAsItWas(): SortedRow<K, V>[] {
    const list = this.rows.list;
    const rows = list.slice(0, list.size).filter((row) => row.placedIn <= this.steps);
    for (let link = this.departures; link?.row !== undefined; link = link.next) {
      if ((link.placedIn as number) <= this.steps) rows.push(link.row);
    }
    return detached(() => rows.sort(list.order));
  }
}
