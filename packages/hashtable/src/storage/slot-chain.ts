import type { HoldsSlots, Renumbering } from "./renumbering.js";

/** Stands before the first slot and after the last. */
export const END = -1;

const before = (slot: number): number => 2 * slot + 2;
const after = (slot: number): number => 2 * slot + 3;

/** A doubly linked list of slots. Callers know which slots are in it. */
export class SlotChain implements HoldsSlots {
  /** The two neighbours of `END`, then those of each slot. */
  #links = new Int32Array(16).fill(END);

  get first(): number {
    return this.#links[after(END)];
  }

  get last(): number {
    return this.#links[before(END)];
  }

  next(slot: number): number {
    return this.#links[after(slot)];
  }

  /** Puts a slot before `next`, or at the back. */
  insert(slot: number, next = END): void {
    if (after(slot) >= this.#links.length) this.#grow(slot);
    const links = this.#links;
    const previous = links[before(next)];
    links[before(slot)] = previous;
    links[after(slot)] = next;
    links[after(previous)] = links[before(next)] = slot;
  }

  remove(slot: number): void {
    const links = this.#links;
    const previous = links[before(slot)];
    const next = links[after(slot)];
    links[after(previous)] = next;
    links[before(next)] = previous;
  }

  renumber(moved: Renumbering): void {
    const old = this.#links;
    let slot = this.first;
    this.#links = new Int32Array(16).fill(END);
    for (; slot !== END; slot = old[after(slot)]) this.insert(moved[slot]);
  }

  #grow(slot: number): void {
    const old = this.#links;
    this.#links = new Int32Array(2 * before(slot));
    this.#links.set(old);
  }
}
