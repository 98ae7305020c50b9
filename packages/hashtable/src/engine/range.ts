import { SlotSet } from "../storage/slot-set.js";
import { Order } from "../tracking/order.js";
import type { Table } from "../tracking/table.js";
import { assign } from "../tracking/undo.js";
import { EVERY_ROW } from "../tracking/watchers.js";
import { Operator, someRowsOf } from "./operator.js";

/** Where a run starts and ends, counted from its source's first row. */
export type Span = readonly [start: number, end: number];

/**
 * One unbroken run of a sorted source's rows: a window, or what lies between two sort keys. It shares
 * the source's sequence, and when its ends move it visits only the rows that cross them.
 */
export class Range<K, V> extends Operator<K, V, never> {
  readonly #order: Order;
  #touched: SlotSet | undefined;
  #isShuffled = false;

  /** @param measure - Finds the run. It is tracked, and if it throws the run stays where it was. */
  constructor(
    subject: string,
    source: Table<K, V>,
    isIndex: boolean,
    private readonly measure: () => Span,
  ) {
    super(source, someRowsOf(source, subject));
    this.output.order = this.#order = new Order(source.order as Order, isIndex);
    this.output.isSorted = true;
    this.#order.length = 0;
  }

  override touch(slot: number): void {
    this.#touched ??= new SlotSet();
    if (slot === EVERY_ROW) this.#isShuffled = true;
    else this.#touched.include(slot);
  }

  override settle(): void {
    const { offset, length } = this.#order;
    let span: Span = [offset, offset + length];
    try {
      span = this.follower.readSettings(this.measure);
    } finally {
      this.#slide(span);
    }
  }

  #slide([from, to]: Span): void {
    const order = this.#order;
    const { output } = this;
    const { size } = this.source.members;
    const offset = Math.min(from, size);
    const length = Math.max(Math.min(to, size) - offset, 0);
    if (offset !== order.offset || length !== order.length) assign(order, { offset, length });
    const { sequence, start, end } = order.locate();
    const { list } = sequence;
    const touched = this.#touched;
    const isShuffled = this.#isShuffled;
    this.#touched = undefined;
    this.#isShuffled = false;

    // The rows that were not touched are in their old order, so the first that is right ends a sweep.
    const sweep = (first: number, stop: number, step: number, isInside: boolean): void => {
      for (let index = first; index !== stop; index += step) {
        const slot = list.at(index);
        const isRight = output.members.has(slot) === isInside;
        if (!isRight) output.show(slot, isInside);
        else if (!(isShuffled && isInside) && !touched?.has(slot)) return;
      }
    };
    sweep(start - 1, -1, -1, false);
    sweep(end, list.size, 1, false);
    sweep(start, end, 1, true);
    if (!isShuffled) sweep(end - 1, start - 1, -1, true);
    const place = (slots: SlotSet | undefined): void => {
      for (const slot of slots?.toArray() ?? []) {
        const index = list.indexOf(slot);
        output.show(slot, index >= start && index < end);
      }
    };
    place(touched);
    // It has jumped clear of where it was.
    if (output.members.size > length) place(output.members);
  }
}
