import type { HoldsSlots, Renumbering } from "./renumbering.js";
import { search } from "./search.js";

/** Up to this many slots, a list is as quick as bits, and much quicker to make. */
const FEW = 4;
/** Bits are worth it once one slot in this many is a member. */
const SPARSEST = 256;

const NO_WORDS = /* @__PURE__ */ new Int32Array(0);

/** A set of slots that gives them in order: a sorted list while it is sparse, and else a bitset. */
export class SlotSet implements HoldsSlots {
  size = 0;
  /** One of these two is empty. The methods try the bits first, and are short enough to be inlined. */
  #list: number[] = [];
  #words = NO_WORDS;
  /** No word before this one has a bit set, so taking the lowest again and again is O(1) amortised. */
  #firstWord = 0;

  has(slot: number): boolean {
    const words = this.#words;
    return slot >>> 5 < words.length ? (words[slot >>> 5] & (1 << slot)) !== 0 : this.#lists(slot);
  }

  /** Adds a slot that is not a member. */
  add(slot: number): void {
    const words = this.#words;
    const word = slot >>> 5;
    if (word >= words.length) {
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
    if (words === NO_WORDS) {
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
    const bits = slot >>> 5 < words.length ? words[slot >>> 5] >> slot : 0;
    return bits === 0 ? this.#seek(slot) : slot + 31 - Math.clz32(bits & -bits);
  }

  toArray(): number[] {
    const slots = new Array<number>(this.size);
    for (let index = 0, slot = -1; index < this.size; index++)
      slots[index] = slot = this.next(slot + 1);
    return slots;
  }

  renumber(moved: Renumbering): void {
    const slots = this.toArray();
    this.clear();
    for (const slot of slots) if (moved[slot] >= 0) this.add(moved[slot]);
  }

  clear(): void {
    this.#words = NO_WORDS;
    this.#list = [];
    this.size = 0;
  }

  #lists(slot: number): boolean {
    return this.size > 0 && this.#list[this.#search(slot)] === slot;
  }

  /** The same as `next`, when the slot's own word has no more. */
  #seek(slot: number): number {
    const words = this.#words;
    if (words === NO_WORDS) return this.#list[this.#search(slot)] ?? -1;
    const isFirst = slot <= this.#firstWord << 5;
    let word = Math.max((slot >>> 5) + 1, this.#firstWord);
    while (word < words.length && words[word] === 0) word++;
    if (word >= words.length) return -1;
    if (isFirst) this.#firstWord = word;
    return this.next(word << 5);
  }

  /** The index in the list of the first slot that is at least this one. */
  #search(slot: number): number {
    const list = this.#list;
    return search(0, list.length, (index) => list[index] >= slot);
  }

  #addBeyond(slot: number): void {
    const list = this.#list;
    const words = this.#words;
    const highest = Math.max(slot, list.at(-1) ?? 0);
    if (this.size >= FEW && this.size * SPARSEST > highest) {
      this.#words = new Int32Array((highest >>> 4) + 1);
      this.#words.set(words);
      this.#list = [];
      this.size -= list.length;
      for (const member of [...list, slot]) this.add(member);
    } else {
      if (this.#words !== NO_WORDS) this.#useList();
      this.#list.splice(this.#search(slot), 0, slot);
      this.size++;
    }
  }

  #useList(): void {
    this.#list = this.toArray();
    this.#words = NO_WORDS;
  }
}
