import type { HoldsSlots, Renumbering } from "./renumbering.js";

// Small enough for V8's ordinary heap. It maps fresh memory for each large array, which is slow.
const PAGE_BITS = 10;
const PAGE = 1024;
/** Pages are worth making once one slot in this many has a value. */
const SPARSEST = 32;

let blanks: undefined[] | undefined;

// A copy of `blanks` has no holes, and the same kind of storage whatever it comes to hold.
function blankPage<T>(length: number): (T | undefined)[] {
  blanks ??= Array.from({ length: PAGE });
  return blanks.slice(0, length);
}

/**
 * A value for each slot, `undefined` at first. The low slots are in pages, so it grows without
 * copying. Values far beyond them wait in a `Map`, so a few rows of a large table cost little.
 */
export class Column<T> implements HoldsSlots {
  /** The first page starts small and grows. The others are made whole. */
  #pages: (T | undefined)[][] = [];
  #capacity = 0;
  #scattered: Map<number, T> | undefined;
  #highest = 0;

  get(slot: number): T {
    return (
      slot < this.#capacity
        ? this.#pages[slot >> PAGE_BITS][slot & (PAGE - 1)]
        : this.#scattered?.get(slot)
    ) as T;
  }

  set(slot: number, value: T | undefined): void {
    if (slot < this.#capacity) this.#pages[slot >> PAGE_BITS][slot & (PAGE - 1)] = value;
    else if (value === undefined) this.#scattered?.delete(slot);
    else this.#setBeyond(slot, value);
  }

  /** The values in some slots. `map` would look inside each, to choose how to store it. */
  gather(slots: number[]): T[] {
    const values = new Array(slots.length).fill(undefined);
    for (let index = 0; index < slots.length; index++) values[index] = this.get(slots[index]);
    return values;
  }

  clear(): void {
    this.#pages = [];
    this.#capacity = this.#highest = 0;
    this.#scattered = undefined;
  }

  renumber(moved: Renumbering): void {
    const pages = this.#pages;
    const scattered = this.#scattered;
    const move = (value: T | undefined, slot: number): void => {
      if (moved[slot] >= 0) this.set(moved[slot], value);
    };
    this.clear();
    for (const [at, page] of pages.entries())
      for (let index = 0; index < page.length; index++) move(page[index], at * PAGE + index);
    scattered?.forEach(move);
  }

  #setBeyond(slot: number, value: T): void {
    const highest = Math.max(slot, this.#highest);
    const scattered = this.#scattered;
    this.#highest = highest;
    if (highest - this.#capacity >= ((scattered?.size ?? 0) + 1) * SPARSEST) {
      this.#scattered = (scattered ?? new Map()).set(slot, value);
      return;
    }
    const pages = this.#pages;
    if (this.#capacity < PAGE) {
      this.#capacity = Math.min(PAGE, highest * 2 + 2);
      const first = pages[0] ?? [];
      pages[0] = first.concat(blankPage(this.#capacity - first.length));
    }
    for (; this.#capacity <= highest; this.#capacity += PAGE) pages.push(blankPage(PAGE));
    this.#scattered = undefined;
    if (scattered !== undefined) for (const [at, known] of scattered) this.set(at, known);
    this.set(slot, value);
  }
}
