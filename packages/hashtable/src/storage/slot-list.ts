import { Column } from "./column.js";
import type { HoldsSlots, Renumbering } from "./renumbering.js";
import { search } from "./search.js";

const WIDEST = 256;
/** A list that is built whole leaves room, so that the first insertions split nothing. */
const LOADED_WIDTH = 192;

interface Block {
  readonly slots: number[];
  /** Where it is among the blocks. */
  place: number;
}

/**
 * Slots in any order, which can be found by index and give their own index, both in O(log n).
 * They are kept in blocks, with a Fenwick tree over the blocks' sizes.
 */
export class SlotList implements HoldsSlots {
  size = 0;
  #blocks: Block[] = [];
  /** Made when a slot's index is first asked for. */
  #blockOf: Column<Block> | undefined;
  /** Entry `i` counts the slots in the `i & -i` blocks that end with block `i - 1`. */
  #sums: number[] = [];
  /** The block that was last used, and the index of its first slot. A walk mostly stays in it. */
  #near: Block | undefined;
  #nearStart = 0;

  /** The slot at an index that is in the list. */
  at(index: number): number {
    return this.#blockAt(index).slots[index - this.#nearStart];
  }

  /** A slot's index, or -1. */
  indexOf(slot: number): number {
    if (!this.#blockOf) {
      this.#blockOf = new Column();
      for (const block of this.#blocks) this.#claim(block);
    }
    const block = this.#blockOf.get(slot);
    if (block === undefined) return -1;
    if (block !== this.#near) {
      this.#near = block;
      this.#nearStart = 0;
      for (let i = block.place; i > 0; i &= i - 1) this.#nearStart += this.#sums[i];
    }
    return this.#nearStart + block.slots.indexOf(slot);
  }

  /** The first index from `low` up to `high` whose slot is past some point, or `high`. */
  search(isPast: (slot: number) => boolean, low = 0, high = this.size): number {
    return search(low, high, (index) => isPast(this.at(index)));
  }

  slice(start = 0, end = this.size): number[] {
    const slots = new Array<number>(Math.max(end - start, 0));
    for (let index = start; index < end; index++) slots[index - start] = this.at(index);
    return slots;
  }

  insert(index: number, slot: number): void {
    if (this.size === 0) {
      this.load([slot]);
      return;
    }
    const block = this.#blockAt(Math.min(index, this.size - 1));
    const { slots } = block;
    if (index === this.size) slots.push(slot);
    else slots.splice(index - this.#nearStart, 0, slot);
    this.#blockOf?.set(slot, block);
    this.#resize(block, 1);
    if (slots.length <= WIDEST) return;
    this.#blocks.splice(
      block.place + 1,
      0,
      this.#claim({ slots: slots.splice(WIDEST / 2), place: 0 }),
    );
    this.#recount();
  }

  removeAt(index: number): void {
    const block = this.#blockAt(index);
    const [slot] = block.slots.splice(index - this.#nearStart, 1);
    this.#blockOf?.set(slot, undefined);
    this.#resize(block, -1);
    // It takes many removals to leave the blocks this empty, and they pay for the rebuilding.
    if (this.#blocks.length > 2 + this.size / 32) this.load(this.slice());
  }

  /** Replaces all that it holds. */
  load(slots: number[]): void {
    this.size = slots.length;
    this.#blocks = [];
    this.#blockOf = undefined;
    for (let start = 0; start < slots.length; start += LOADED_WIDTH)
      this.#blocks.push({ slots: slots.slice(start, start + LOADED_WIDTH), place: 0 });
    this.#recount();
  }

  renumber(moved: Renumbering): void {
    this.load(this.slice().map((slot) => moved[slot]));
  }

  #blockAt(index: number): Block {
    const near = this.#near;
    let offset = index - this.#nearStart;
    if (near && offset >= 0 && offset < near.slots.length) return near;
    const sums = this.#sums;
    let place = 0;
    offset = index;
    for (let step = 1 << (31 - Math.clz32(sums.length)); step > 0; step >>= 1) {
      if (place + step >= sums.length || sums[place + step] > offset) continue;
      place += step;
      offset -= sums[place];
    }
    this.#nearStart = index - offset;
    this.#near = this.#blocks[place];
    return this.#near;
  }

  #claim(block: Block): Block {
    for (const slot of block.slots) this.#blockOf?.set(slot, block);
    return block;
  }

  #resize({ place }: Block, step: number): void {
    const sums = this.#sums;
    this.size += step;
    for (let i = place + 1; i < sums.length; i += i & -i) sums[i] += step;
  }

  #recount(): void {
    const sums = [0];
    for (const block of this.#blocks) block.place = sums.push(block.slots.length) - 2;
    for (let i = 1; i < sums.length; i++)
      if (i + (i & -i) < sums.length) sums[i + (i & -i)] += sums[i];
    this.#sums = sums;
    this.#near = undefined;
  }
}
