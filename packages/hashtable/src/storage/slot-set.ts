import type { HoldsSlots, Renumbering } from "./renumbering.js";

/** Up to this many slots, a list is as quick as bits, and much quicker to make. */
const FEW = 16;
/** Bits are worth it once one slot in this many is a member. */
const SPARSEST = 256;

/** A set of slots that gives them in order: a sorted list while it is sparse, and else a bitset. */
export class SlotSet implements HoldsSlots {
  size = 0;
  #list: number[] = [];
  #words: Int32Array | undefined;
  /** No word before this one has a bit set, so taking the lowest again and again is O(1) amortised. */
  #firstWord = 0;

  has(slot: number): boolean {
    const words = this.#words;
    if (words === undefined) return this.size > 0 && this.#list[this.#search(slot)] === slot;
    return slot >>> 5 < words.length && (words[slot >>> 5] & (1 << slot)) !== 0;
  }

  /** Adds a slot that is not a member. */
  add(slot: number): void {
    const words = this.#words;
    const word = slot >>> 5;
    if (words === undefined || word >= words.length) {
      this.#addBeyond(slot);
      return;
    }
    words[word] |= 1 << slot;
    if (word < this.#firstWord) this.#firstWord = word;
    this.size++;
  }

  /** Takes out a slot that is a member. */
  delete(slot: number): void {
    const words = this.#words;
    this.size--;
    if (words === undefined) {
      this.#list.splice(this.#search(slot), 1);
    } else {
      words[slot >>> 5] &= ~(1 << slot);
      if (this.size * SPARSEST < words.length) this.#useList();
    }
  }

  include(slot: number): void {
    if (!this.has(slot)) this.add(slot);
  }

  /** The least member that is at least `slot`, or -1. */
  next(slot: number): number {
    const words = this.#words;
    if (words === undefined) return this.#list[this.#search(slot)] ?? -1;
    let word = slot >>> 5;
    let bits = word < words.length ? words[word] & (-1 << slot) : 0;
    if (bits === 0) {
      const isFirst = slot <= this.#firstWord << 5;
      if (isFirst) word = this.#firstWord - 1;
      do if (++word >= words.length) return -1;
      while (words[word] === 0);
      if (isFirst) this.#firstWord = word;
      bits = words[word];
    }
    return (word << 5) + 31 - Math.clz32(bits & -bits);
  }

  toArray(): number[] {
    if (this.#words === undefined) return this.#list.slice();
    const slots = new Array<number>(this.size);
    for (let index = 0, slot = -1; index < this.size; index++)
      slots[index] = slot = this.next(slot + 1);
    return slots;
  }

  renumber(moved: Renumbering): void {
    const slots = this.toArray();
    this.size = 0;
    this.#list = [];
    this.#words = undefined;
    for (const slot of slots) if (moved[slot] >= 0) this.add(moved[slot]);
  }

  /** The index in the list of the first slot that is at least this one. */
  #search(slot: number): number {
    const list = this.#list;
    let low = 0;
    for (let high = list.length; low < high; ) {
      const middle = (low + high) >> 1;
      if (list[middle] < slot) low = middle + 1;
      else high = middle;
    }
    return low;
  }

  #addBeyond(slot: number): void {
    const words = this.#words;
    if (words !== undefined && this.size * SPARSEST > slot) {
      this.#words = new Int32Array((slot >>> 4) + 1);
      this.#words.set(words);
      this.add(slot);
      return;
    }
    if (words !== undefined) this.#useList();
    const list = this.#list;
    // A literal has room for one item, where a push would make room for seventeen.
    if (this.size++ === 0) this.#list = [slot];
    else if (list[list.length - 1] < slot) list.push(slot);
    else list.splice(this.#search(slot), 0, slot);
    const highest = list[this.size - 1];
    if (this.size <= FEW || this.size * SPARSEST <= highest) return;
    this.#words = new Int32Array((highest >>> 4) + 1);
    this.#list = [];
    this.size = this.#firstWord = 0;
    for (const member of list) this.add(member);
  }

  #useList(): void {
    this.#list = this.toArray();
    this.#words = undefined;
  }
}
