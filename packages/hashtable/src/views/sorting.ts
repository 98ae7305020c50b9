import { inTransaction, onTransactionEnd, onUndo } from "@tendril/core/internal";
import { ABSENT } from "../storage/edit.js";
import type { Table } from "../tracking/table.js";
import { Operator } from "./operator.js";
import { type SortedRow, SortedRows } from "./sorted-rows.js";
import { swapRecorded } from "./swap-recorded.js";
import type { WindowBounds } from "./window-bounds.js";

/** The view behind `sortBy`. Its output holds the rows in the window, and iterates in their order. */
export class Sorting<K, V> extends Operator<K, V, unknown, K, V> {
  private readonly rows: SortedRows<K, V>;
  // All that leave go before any arrives, so the comparator never meets a row that is out of date.
  private readonly leaving: SortedRow<K, V>[] = [];
  private readonly arriving: SortedRow<K, V>[] = [];
  /** Set when `arriving` cannot be trusted to list the rows that are not in the list yet. */
  private hasStrays = false;
  private arrivals = 0;

  constructor(
    subject: string,
    source: Table<K, V>,
    keyOf: (value: V, key: K) => unknown,
    compareKeys: (a: unknown, b: unknown) => number,
    readonly bounds: WindowBounds,
  ) {
    super(source, { subject, keying: source.keying, equals: source.equals }, keyOf);
    this.output.sequence = this.rows = new SortedRows(compareKeys);
    bounds.view = this.follower;
  }

  put(key: K, hash: number, sortKey: unknown, value: V, guess: number): void {
    const row = { key, hash, value, sortKey, arrival: 0, leaf: undefined, placedIn: 0 };
    const previous = swapRecorded(this.rows.byKey, key, hash, row, guess);
    row.arrival = previous?.arrival ?? ++this.arrivals;
    this.#retire(previous);
    this.arriving.push(row);
  }

  remove(key: K, hash: number): void {
    this.#retire(swapRecorded(this.rows.byKey, key, hash, undefined));
  }

  override settle(): void {
    this.bounds.update();
    const isSingle = this.leaving.length === 1 && this.arriving.length === 1;
    if (!(isSingle && this.#moveNearby())) this.#moveAll();
    if (this.bounds.failure !== undefined) throw this.bounds.failure.error;
  }

  release(): void {
    const trim = (): void => {
      this.output.sequence = this.rows.trimmed();
    };
    if (inTransaction()) onTransactionEnd(trim);
    else trim();
  }

  #retire(row: SortedRow<K, V> | undefined): void {
    if (row?.leaf !== undefined) this.leaving.push(row);
    else if (row !== undefined) this.#setStrays(true);
  }

  /** Deals with the one row that has changed, if it need not move far. Says whether it did. */
  #moveNearby(): boolean {
    if (this.hasStrays || inTransaction()) return false;
    const { rows } = this;
    const old = this.leaving[0];
    const row = this.arriving[0];
    const from = rows.list.indexOf(old);
    const oldIndex = rows.inWindow(from);
    let to: number;
    try {
      to = rows.replaceNearby(old, from, row);
    } catch {
      // The comparator threw, and nothing has changed. The long way round reports it.
      return false;
    }
    if (to < 0) return false;
    this.leaving.pop();
    this.arriving.pop();
    const { keysVersion } = this.output;
    this.#slide();
    if (rows.inWindow(to) >= 0) this.#show(row);
    if (oldIndex >= 0) this.#publishChanged([[old, oldIndex]], keysVersion);
    return true;
  }

  #moveAll(): void {
    const { rows, leaving } = this;
    /** The rows that were shown and have changed, with their old indexes. */
    const changed: [SortedRow<K, V>, number][] = [];
    for (const row of leaving) {
      const index = rows.indexOf(row);
      if (index >= 0) changed.push([row, index]);
    }
    while (leaving.length > 0) rows.remove(leaving.pop() as SortedRow<K, V>);
    const { keysVersion } = this.output;
    const entered: SortedRow<K, V>[] = [];
    try {
      this.#insertArrivals(entered);
    } finally {
      // After a comparator's error too, so that the output stays in step with the list.
      this.#slide();
      for (const row of entered) if (rows.indexOf(row) >= 0) this.#show(row);
      this.#publishChanged(changed, keysVersion);
    }
  }

  #insertArrivals(entered: SortedRow<K, V>[]): void {
    const { rows, arriving } = this;
    if (this.hasStrays) this.#gatherStrays();
    try {
      if (rows.list.size === 0 && arriving.length > 1) rows.load(arriving.splice(0));
      for (let row = arriving.pop(); row !== undefined; row = arriving.pop()) {
        if (rows.insert(row)) entered.push(row);
      }
    } catch (error) {
      // Either row of the pair may be at fault, so every refresh tries again.
      arriving.length = 0;
      this.#setStrays(true);
      throw error;
    }
  }

  #gatherStrays(): void {
    this.arriving.length = 0;
    this.rows.byKey.scan((_key, _hash, row) => {
      if (row.leaf === undefined) this.arriving.push(row);
    });
    this.#setStrays(false);
  }

  #setStrays(hasStrays: boolean): void {
    const before = this.hasStrays;
    this.hasStrays = hasStrays;
    onUndo(() => {
      this.hasStrays = before;
    });
  }

  /** Moves the window to where its bounds put it. Only rows that cross an edge are visited. */
  #slide(): void {
    const { start, end, list } = this.rows;
    const from = Math.min(this.bounds.offset, list.size);
    const to = Math.min(from + this.bounds.limit, list.size);
    if (from !== start || to !== end) this.#slideTo(from, to);
  }

  #slideTo(from: number, to: number): void {
    const { start, end, list } = this.rows;
    this.rows.moveWindow(from, to);
    for (const row of list.slice(start, Math.min(end, from))) this.#hide(row);
    for (const row of list.slice(Math.max(start, to), end)) this.#hide(row);
    for (const row of list.slice(from, Math.min(to, start))) this.#show(row);
    for (const row of list.slice(Math.max(from, end), to)) this.#show(row);
  }

  /** If no row came or went, and each changed row is where it was, then so are the others. */
  #publishChanged(changed: [SortedRow<K, V>, number][], keysVersion: number): void {
    let hasMoved = false;
    let hasStayed = false;
    for (const [row, oldIndex] of changed) {
      const index = this.rows.indexOf(this.rows.byKey.getExact(row.key, row.hash));
      if (index < 0) this.#hide(row);
      else if (index !== oldIndex) hasMoved = true;
      else hasStayed = true;
    }
    // A row that came or went can mask a move, and a later write in the batch may cancel that row.
    if (hasMoved || (hasStayed && this.output.keysVersion !== keysVersion)) this.output.reorder();
  }

  #show({ key, hash, value }: SortedRow<K, V>): void {
    this.output.mirror(key, hash, value);
  }

  #hide({ key, hash }: SortedRow<K, V>): void {
    this.output.mirror(key, hash, ABSENT);
  }
}
