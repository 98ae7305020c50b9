import { Probe } from "@tendril/core/internal";
import { SlotSet } from "../storage/slot-set.js";
import { type Mark, Trail } from "../storage/trail.js";
import { Order } from "../tracking/order.js";
import { type Exchange, Sequence } from "../tracking/sequence.js";
import type { Table } from "../tracking/table.js";
import { assign } from "../tracking/undo.js";
import { EVERY_ROW } from "../tracking/watchers.js";
import { Operator, someRowsOf } from "./operator.js";

// Hidden from the inspector, which draws the sorted view itself.
const SORT_KEYS = {
  hasChanged: (): boolean => true,
  topic: { subject: "sort keys", isHidden: true },
};

// Not core's, which refuses the objects that a comparator of the user's may order.
export function isMissing(value: unknown): boolean {
  const number = value instanceof Date ? value.getTime() : value;
  return number === null || number === undefined || Number.isNaN(number);
}

/** Subscribes the running reader to every sort key of a sorted table. */
export function trackSortKeys<K, V>({ order }: Table<K, V>): void {
  const { sequence } = (order as Order).locate();
  sequence.keysProbe ??= new Probe(SORT_KEYS);
  sequence.keysProbe.track(undefined);
}

/**
 * A sorted source without the rows whose sort key is missing. A comparator of the user's may put those
 * anywhere, so the rest are no unbroken run, and need a sequence of their own.
 */
export class PresentKeys<K, V> extends Operator<K, V, never> {
  showsAll = false;
  /** How far it has followed the source's sort keys. */
  mark: Mark<Exchange> = {};
  readonly #sequence = new Sequence();
  #touched = new SlotSet();
  #isShuffled = false;

  /** @param readShowsAll - Whether to show those rows after all. It is tracked. */
  constructor(
    source: Table<K, V>,
    private readonly readShowsAll: () => boolean,
  ) {
    super(source, someRowsOf(source, source.subject));
    // A run of the whole, so that its readers check whether a move in the source is one here too.
    this.output.order = new Order(new Order(this.#sequence, true), true);
    this.output.isSorted = true;
    this.follower.feed.parts.push(this.#sequence);
  }

  override touch(slot: number): void {
    if (slot === EVERY_ROW) this.#isShuffled = true;
    else this.#touched.include(slot);
  }

  override remove(slot: number): void {
    this.#sequence.remove(slot);
    this.#sequence.setRow(slot, undefined);
  }

  override settle(): void {
    let { showsAll } = this;
    try {
      showsAll = this.follower.readSettings(() => {
        trackSortKeys(this.source);
        return this.readShowsAll();
      });
    } finally {
      if (showsAll !== this.showsAll) this.touch(EVERY_ROW);
      assign(this as PresentKeys<K, V>, { showsAll });
      this.#copyFrom((this.source.order as Order).locate().sequence);
    }
  }

  #copyFrom(theirs: Sequence): void {
    const { source, output } = this;
    const own = this.#sequence;
    for (let at = this.mark; at.next !== undefined; at = at.next)
      this.touch(at.step?.[2] ?? EVERY_ROW);
    theirs.exchanges ??= new Trail();
    assign(this as PresentKeys<K, V>, { mark: theirs.exchanges.end });
    if (own.sorting !== theirs.sorting) own.setSorting(theirs.sorting);
    const isAfresh = this.#isShuffled || this.#touched.size > 8 + own.list.size / 8;
    const slots = isAfresh ? source.slots() : this.#touched.toArray();
    this.#touched = new SlotSet();
    this.#isShuffled = false;

    for (const slot of slots) {
      const row = source.members.has(slot) ? theirs.rows.get(slot) : undefined;
      const kept = this.showsAll || !isMissing(row?.sortKey) ? row : undefined;
      if (kept !== own.rows.get(slot)) own.setRow(slot, kept);
      output.show(slot, kept !== undefined);
      if (!isAfresh) own.remove(slot);
    }
    const shown = slots.filter((slot) => output.members.has(slot));
    if (isAfresh) own.load(shown);
    for (const slot of isAfresh ? [] : shown) {
      const index = theirs.list.indexOf(slot);
      own.insert(
        own.list.search((other) => theirs.list.indexOf(other) > index),
        slot,
      );
    }
  }
}
