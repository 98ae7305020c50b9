import type { HoldsSlots, Renumbering } from "./renumbering.js";
import { END, SlotChain } from "./slot-chain.js";
import { SlotList } from "./slot-list.js";

/**
 * A time for some slots, which gives the earliest. Ties go in the order set.
 *
 * Where every slot lasts equally long, each new time is the latest, and joins a chain in O(1). Only
 * a time that comes out of order is searched into a sorted list.
 */
export class Deadlines implements HoldsSlots {
  /** The slot with the earliest time, or `END`, and that time. */
  first = END;
  earliest = Infinity;
  #times = new Float64Array(0);
  readonly #inOrder = new SlotChain();
  readonly #outOfOrder = new SlotList();

  /** A slot's time, or `Infinity` if it has none. */
  timeOf(slot: number): number {
    return slot >= 0 && slot < this.#times.length ? this.#times[slot] : Infinity;
  }

  /** Gives a slot a time, or with `Infinity` takes it away. */
  set(slot: number, time: number): void {
    this.#remove(slot);
    if (time !== Infinity) {
      const list = this.#outOfOrder;
      const { last } = this.#inOrder;
      // Never level with the list, so that in a tie the chain's slot is the older.
      const isLatest =
        (last === END || this.#times[last] <= time) &&
        (list.size === 0 || this.#times[list.at(list.size - 1)] < time);
      this.#note(slot, time);
      if (isLatest) this.#inOrder.insert(slot);
      else list.insert(this.#indexAfter(time), slot);
    }
    this.#findFirst();
  }

  /** A function that puts a slot back just as it is now, once all later changes have been taken back. */
  restorer(slot: number): () => void {
    const time = this.timeOf(slot);
    if (time === Infinity) return () => this.set(slot, time);
    const index = this.#outOfOrder.indexOf(slot);
    const next = index < 0 ? this.#inOrder.next(slot) : END;
    return () => {
      this.#remove(slot);
      this.#note(slot, time);
      if (index < 0) this.#inOrder.insert(slot, next);
      else this.#outOfOrder.insert(index, slot);
      this.#findFirst();
    };
  }

  renumber(moved: Renumbering): void {
    const old = this.#times;
    this.#times = new Float64Array(0);
    for (let slot = 0; slot < old.length; slot++) {
      if (old[slot] !== Infinity) this.#note(moved[slot], old[slot]);
    }
    this.#inOrder.renumber(moved);
    this.#outOfOrder.renumber(moved);
    this.#findFirst();
  }

  #indexAfter(time: number): number {
    return this.#outOfOrder.search((other) => this.#times[other] > time);
  }

  #note(slot: number, time: number): void {
    const old = this.#times;
    if (slot >= old.length) {
      this.#times = new Float64Array(2 * slot + 8).fill(Infinity, old.length);
      this.#times.set(old);
    }
    this.#times[slot] = time;
  }

  #remove(slot: number): void {
    if (this.timeOf(slot) === Infinity) return;
    const list = this.#outOfOrder;
    const index = list.size === 0 ? -1 : list.indexOf(slot);
    if (index < 0) this.#inOrder.remove(slot);
    else list.removeAt(index);
    this.#times[slot] = Infinity;
  }

  #findFirst(): void {
    const chained = this.#inOrder.first;
    const listed = this.#outOfOrder.size === 0 ? END : this.#outOfOrder.at(0);
    this.first = this.timeOf(listed) < this.timeOf(chained) ? listed : chained;
    this.earliest = this.timeOf(this.first);
  }
}
