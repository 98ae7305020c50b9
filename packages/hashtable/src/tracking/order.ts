import type { SlotSet } from "../storage/slot-set.js";
import type { Sequence } from "./sequence.js";

/** With fewer rows than one in this many, asking each for its index is quicker than a walk. */
const SPARSEST = 32;

/**
 * The order of a table that does not iterate by slot: a sequence, or a run of another order. Tables
 * that keep their source's order share the object, and skip the rows that they lack.
 */
export class Order {
  /** Where its run starts, counted from the start of its base. */
  offset = 0;
  length = Number.POSITIVE_INFINITY;

  /** @param isIndex - Whether it has every row from one sort key to another, as `between` needs. */
  constructor(
    public base: Sequence | Order,
    readonly isIndex: boolean,
  ) {}

  /** The sequence, with the indexes in it at which this order starts and ends. */
  locate(): { sequence: Sequence; start: number; end: number } {
    let start = 0;
    let sequence: Sequence | Order = this;
    for (; sequence instanceof Order; sequence = sequence.base) start += sequence.offset;
    return { sequence, start, end: Math.min(start + this.length, sequence.list.size) };
  }

  /** The indexes of some of its slots, in order, if they are few enough to be worth listing. */
  indexesOfFew(slots: SlotSet): number[] | undefined {
    const { sequence, start, end } = this.locate();
    if (slots.size * SPARSEST >= end - start) return undefined;
    const indexes = slots.toArray().map((slot) => sequence.list.indexOf(slot));
    return indexes.filter((index) => index >= 0).sort((a, b) => a - b);
  }

  /** Some of its slots, in order. */
  arrange(slots: SlotSet): number[] {
    const { sequence, start, end } = this.locate();
    return (
      this.indexesOfFew(slots)?.map((index) => sequence.list.at(index)) ??
      sequence.list.slice(start, end).filter((slot) => slots.has(slot))
    );
  }
}
