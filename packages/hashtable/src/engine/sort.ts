import { Order } from "../tracking/order.js";
import { compareRows, type Place, Sequence, type Sorting } from "../tracking/sequence.js";
import type { Table } from "../tracking/table.js";
import { assign } from "../tracking/undo.js";
import { EVERY_ROW } from "../tracking/watchers.js";
import { Operator, someRowsOf } from "./operator.js";
import { sortSlots } from "./sort-slots.js";
import { ViewTracker } from "./subscriptions.js";
import { warnOnce } from "./warning.js";

/**
 * A source's rows, in order of a sort key. Under a window it may show only the first rows, with some
 * to spare: those up to its horizon. A row that changes beyond that costs one comparison.
 */
export class Sort<K, V> extends Operator<K, V, unknown> {
  override readonly keepsOrder = false;
  /** Set while the comparator is throwing. The sequence then has every row, in no order. */
  isUnsorted = false;
  horizon: Place | undefined = undefined;
  readonly #sequence = new Sequence();
  /** The rows that need a place. All are taken out before any is put in, so none is out of date. */
  #arriving: number[] = [];
  #arrivals = 0;
  /** How many rows have changed since all were last gone through. */
  #changes = 0;

  /**
   * @param readSorting - It is tracked, and gives the same object until a setting changes.
   * @param readWanted - How many rows its window needs, if it has one. It is tracked too.
   */
  constructor(
    subject: string,
    source: Table<K, V>,
    keyOf: (value: V, key: K) => unknown,
    private readonly readSorting: (known: Sorting | undefined) => Sorting,
    private readonly readWanted: (() => number) | undefined,
  ) {
    super(source, someRowsOf(source, subject), keyOf);
    this.output.order = new Order(this.#sequence, true);
    this.output.isSorted = true;
    this.follower.feed.parts.push(this.#sequence);
  }

  override put(slot: number, sortKey: unknown): void {
    const { space, values } = this.source;
    const known = this.#sequence.rows.get(slot);
    const arrival = known?.arrival ?? ++this.#arrivals;
    const row = { key: space.keyAt(slot), value: values.get(slot), sortKey, arrival };
    this.#sequence.setRow(slot, row);
    this.#changes++;
    if (!this.readWanted) this.output.show(slot, true);
    const mayMove = known === undefined || known.sortKey !== sortKey || typeof sortKey === "object";
    if (mayMove && !this.#isFlooded) this.#arriving.push(slot);
  }

  override remove(slot: number): void {
    this.#sequence.remove(slot);
    this.#sequence.setRow(slot, undefined);
  }

  override settle(): void {
    try {
      const [sorting, wanted] = this.follower.readSettings(this.#readSettings);
      if (sorting.isNatural) this.#order(sorting, wanted);
      else this.#orderWatchfully(sorting, wanted);
    } catch (error) {
      // Either row of a pair may be at fault, so every refresh tries again.
      this.#load(this.#slots(), undefined, true);
      throw error;
    } finally {
      this.#arriving = [];
    }
  }

  readonly #readSettings = (): [Sorting, number] => [
    this.readSorting(this.#sequence.sorting),
    this.readWanted?.() ?? Number.POSITIVE_INFINITY,
  ];

  /** Whether so many rows need a place that it is quicker to go through them all. */
  get #isFlooded(): boolean {
    return this.#arriving.length > 8 + this.source.members.size / 8;
  }

  #slots(): number[] {
    // `filter` would be as short, and is slow for long arrays.
    const slots = this.source.members.toArray();
    let count = 0;
    for (const slot of slots) if (this.#sequence.rows.get(slot)) slots[count++] = slot;
    slots.length = count;
    return slots;
  }

  /** A comparator is not tracked, so this finds out whether it should have been. */
  #orderWatchfully(sorting: Sorting, wanted: number): void {
    const tracker = new ViewTracker(this.follower);
    try {
      tracker.run(() => this.#order(sorting, wanted), undefined, undefined);
    } finally {
      if (tracker.firstSource) {
        warnOnce(
          this,
          `${this.output.subject}: compare must not read reactive state. Pass a Readable as compare or descending`,
        );
      }
      tracker.stop();
    }
  }

  #order(sorting: Sorting, wanted: number): void {
    const sequence = this.#sequence;
    const isNew = sorting !== sequence.sorting;
    if (isNew) sequence.setSorting(sorting);
    if (!(isNew || this.isUnsorted || this.#isFlooded)) {
      this.#place(sorting);
      if (!this.horizon || sequence.list.size >= wanted) return;
      // It has run short too soon for another pass to be paid for, so this one is its last.
      if (this.#changes < this.source.members.size) wanted = Number.POSITIVE_INFINITY;
    }
    const all = this.#slots();
    const sorted = sortSlots(all, sequence.rows, sorting, 2 * wanted + 8);
    const last =
      sorted.length < all.length ? sequence.rows.get(sorted[sorted.length - 1]) : undefined;
    this.#changes = 0;
    this.#load(sorted, last && { sortKey: last.sortKey, arrival: last.arrival }, false);
  }

  #place(sorting: Sorting): void {
    const { output, horizon } = this;
    const sequence = this.#sequence;
    const { list, rows } = sequence;
    /** The rows within the horizon, each with the one that was before it. */
    const placed: [slot: number, leader: number | undefined][] = [];
    for (const slot of this.#arriving) {
      const isWithin = !horizon || compareRows(sorting, rows.get(slot), horizon) <= 0;
      if (isWithin) placed.push([slot, this.#leaderOf(slot)]);
      output.show(slot, isWithin);
    }
    for (const slot of this.#arriving) sequence.remove(slot);
    for (const [slot] of placed) {
      const row = rows.get(slot);
      if (list.indexOf(slot) >= 0) continue;
      const index = list.search((other) => compareRows(sorting, row, rows.get(other)) < 0);
      sequence.insert(index, slot);
    }
    // If each row that had a place ends up behind the same row as before, the order has not changed.
    if (placed.some(([slot, leader]) => leader !== undefined && leader !== this.#leaderOf(slot)))
      for (const [slot] of placed) output.announceMove(slot);
  }

  /** The slot before this one, -1 for the first, or nothing if it has no place. */
  #leaderOf(slot: number): number | undefined {
    const { list } = this.#sequence;
    const index = list.indexOf(slot);
    return index < 0 ? undefined : index === 0 ? -1 : list.at(index - 1);
  }

  #load(slots: number[], horizon: Place | undefined, isUnsorted: boolean): void {
    const { output } = this;
    const { list } = this.#sequence;
    const isSame = list.size === slots.length && slots.every((slot, at) => slot === list.at(at));
    if (!isSame) this.#sequence.load(slots);
    if (this.readWanted) {
      for (const slot of output.members.toArray()) output.show(slot, list.indexOf(slot) >= 0);
      for (const slot of slots) output.show(slot, true);
    }
    // After an error, the rows that did find a place have not been announced.
    if (!isSame || isUnsorted || this.isUnsorted) output.announceMove(EVERY_ROW);
    assign(this as Sort<K, V>, { isUnsorted, horizon });
  }
}
