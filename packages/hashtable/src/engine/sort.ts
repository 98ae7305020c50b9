import type { Column } from "../storage/column.js";
import { sortByNumber } from "../storage/sort-by-number.js";
import { Order } from "../tracking/order.js";
import { compareRows, Sequence, type SortedRow, type Sorting } from "../tracking/sequence.js";
import type { Table } from "../tracking/table.js";
import { EVERY_ROW } from "../tracking/watchers.js";
import { assign } from "./assign.js";
import { Operator, someRowsOf } from "./operator.js";
import { ViewTracker } from "./subscriptions.js";
import { warnOnce } from "./warning.js";

/** With fewer rows than this, setting up a radix sort costs more than comparing them. */
const FEWEST_FOR_RADIX = 2000;

/** All of a source's rows, in order of a sort key. */
export class Sort<K, V> extends Operator<K, V, unknown> {
  override readonly keepsOrder = false;
  /** Set while the comparator is throwing. The sequence then has every row, in no order. */
  isUnsorted = false;
  readonly #sequence = new Sequence();
  /** The rows that need a place. All are taken out before any is put in, so none is out of date. */
  #arriving: number[] = [];
  #arrivals = 0;

  /** @param readSorting - It is tracked, and gives the same object until a setting changes. */
  constructor(
    subject: string,
    source: Table<K, V>,
    keyOf: (value: V, key: K) => unknown,
    private readonly readSorting: (known: Sorting | undefined) => Sorting,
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
    this.output.show(slot, true);
    const mayMove = known === undefined || known.sortKey !== sortKey || typeof sortKey === "object";
    if (mayMove && !this.#isFlooded) this.#arriving.push(slot);
  }

  override remove(slot: number): void {
    this.#sequence.remove(slot);
    this.#sequence.setRow(slot, undefined);
  }

  override settle(): void {
    const sequence = this.#sequence;
    try {
      const sorting = this.follower.readSettings(() => this.readSorting(sequence.sorting));
      const isAfresh = this.isUnsorted || sorting !== sequence.sorting;
      if (sorting !== sequence.sorting) sequence.setSorting(sorting);
      if (sorting.isNatural) this.#place(sorting, isAfresh);
      else this.#placeWatchfully(sorting, isAfresh);
    } catch (error) {
      // Either row of a pair may be at fault, so every refresh tries again.
      this.#load(this.output.members.toArray(), true);
      throw error;
    } finally {
      if (this.#arriving.length > 0) this.#arriving = [];
    }
  }

  /** Whether so many rows need a place that it is quicker to sort them all. */
  get #isFlooded(): boolean {
    return this.#arriving.length > 8 + this.#sequence.list.size / 8;
  }

  /** A comparator is not tracked, so this finds out whether it should have been. */
  #placeWatchfully(sorting: Sorting, isAfresh: boolean): void {
    const tracker = new ViewTracker(this.follower);
    try {
      tracker.run(() => this.#place(sorting, isAfresh), undefined, undefined);
    } finally {
      if (tracker.firstSource !== undefined) {
        warnOnce(
          this,
          `${this.output.subject}: compare read reactive state, which it does not follow. Pass a Readable as compare or descending`,
        );
      }
      tracker.stop();
    }
  }

  #place(sorting: Sorting, isAfresh: boolean): void {
    const sequence = this.#sequence;
    const { list, rows } = sequence;
    const arriving = this.#arriving;
    if (isAfresh || this.#isFlooded) {
      this.#load(sortAll(this.output.members.toArray(), rows, sorting), false);
      return;
    }
    // If each row that had a place ends up behind the same row as before, the order has not changed.
    const leaders = arriving.map((slot) => this.#leaderOf(slot));
    for (const slot of arriving) sequence.remove(slot);
    for (const slot of arriving) {
      const row = rows.get(slot);
      if (list.indexOf(slot) >= 0) continue;
      const index = list.search((other) => compareRows(sorting, row, rows.get(other)) < 0);
      sequence.insert(index, slot);
    }
    if (
      arriving.every(
        (slot, at) => leaders[at] === undefined || leaders[at] === this.#leaderOf(slot),
      )
    )
      return;
    for (const slot of arriving) this.output.announceMove(slot);
  }

  /** The slot before this one, -1 for the first, or nothing if it has no place. */
  #leaderOf(slot: number): number | undefined {
    const { list } = this.#sequence;
    const index = list.indexOf(slot);
    return index < 0 ? undefined : index === 0 ? -1 : list.at(index - 1);
  }

  #load(slots: number[], isUnsorted: boolean): void {
    const { list } = this.#sequence;
    const isSame = list.size === slots.length && slots.every((slot, at) => slot === list.at(at));
    if (!isSame) this.#sequence.load(slots);
    // After an error, the rows that did find a place have not been announced.
    if (!isSame || isUnsorted || this.isUnsorted) this.output.announceMove(EVERY_ROW);
    assign(this as Sort<K, V>, "isUnsorted", isUnsorted);
  }
}

function sortAll(slots: number[], rows: Column<SortedRow>, sorting: Sorting): number[] {
  const numbers = new Float64Array(sorting.isNatural ? slots.length : 0);
  const sign = sorting.isDescending ? -1 : 1;
  let count = 0;
  // The radix sort leaves ties as they are, so the rows must be in order of arrival.
  for (let newest = 0; count < numbers.length; count++) {
    const { sortKey, arrival } = rows.get(slots[count]);
    if (typeof (sortKey ?? 0) !== "number") break;
    if (arrival < newest) {
      const byArrival = slots.sort((a, b) => rows.get(a).arrival - rows.get(b).arrival);
      return sortAll(byArrival, rows, sorting);
    }
    newest = arrival;
    numbers[count] = sign * ((sortKey as number) ?? Number.NaN);
  }
  return count === slots.length && count >= FEWEST_FOR_RADIX
    ? sortByNumber(slots, numbers)
    : slots.sort((a, b) => compareRows(sorting, rows.get(a), rows.get(b)));
}
