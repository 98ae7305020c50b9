import { ABSENT } from "./absent.js";
import { Column } from "./column.js";
import { Dictionary } from "./dictionary.js";
import type { HoldsSlots, Renumbering } from "./renumbering.js";
import { SlotSet } from "./slot-set.js";

/** For each key, its slots as a list that is linked through two columns. */
interface Lists {
  readonly newest: Dictionary<unknown, number>;
  readonly older: Column<number | undefined>;
  readonly newer: Column<number | undefined>;
}

/**
 * Files each slot under one key, compared as in `Map`. The way back from a key to its slots is made
 * when it is first needed, and kept up from then on in O(1).
 */
export class SlotsByKey implements HoldsSlots {
  readonly #slots = new SlotSet();
  readonly #keys = new Column<unknown>();
  #lists: Lists | undefined;

  /** Files a slot under a key, or with `ABSENT` under none. */
  set(slot: number, key: unknown): void {
    if (this.#slots.has(slot)) {
      if (this.#keys.get(slot) === key) return;
      if (this.#lists !== undefined) this.#unlink(this.#lists, slot);
      this.#slots.delete(slot);
    }
    this.#keys.set(slot, key === ABSENT ? undefined : key);
    if (key === ABSENT) return;
    this.#slots.add(slot);
    if (this.#lists !== undefined) this.#link(this.#lists, slot);
  }

  slotsOf(key: unknown): number[] {
    const { newest, older } = this.#lists ?? this.#makeLists();
    const slots: number[] = [];
    for (let slot = newest.get(key); slot !== undefined; slot = older.get(slot)) slots.push(slot);
    return slots;
  }

  renumber(moved: Renumbering): void {
    this.#slots.renumber(moved);
    this.#keys.renumber(moved);
    this.#lists = undefined;
  }

  #makeLists(): Lists {
    this.#lists = { newest: new Dictionary(), older: new Column(), newer: new Column() };
    for (const slot of this.#slots.toArray()) this.#link(this.#lists, slot);
    return this.#lists;
  }

  #link({ newest, older, newer }: Lists, slot: number): void {
    const before = newest.swap(this.#keys.get(slot), slot);
    older.set(slot, before);
    if (before !== undefined) newer.set(before, slot);
  }

  #unlink({ newest, older, newer }: Lists, slot: number): void {
    const before = older.get(slot);
    const after = newer.get(slot);
    if (before !== undefined) newer.set(before, after);
    if (after === undefined) newest.swap(this.#keys.get(slot), before);
    else older.set(after, before);
    older.set(slot, undefined);
    newer.set(slot, undefined);
  }
}
