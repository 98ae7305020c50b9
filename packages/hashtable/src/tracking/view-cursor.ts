import type { Renumbering } from "../storage/renumbering.js";
import { type Mark, Trail } from "../storage/trail.js";
import { Cursor, Part, pick } from "./cursor.js";
import type { Shift } from "./sequence.js";
import type { Table } from "./table.js";
import { followCompactions, markCompactions } from "./table-cursor.js";
import { Aspect, readWhole } from "./whole-questions.js";

/**
 * Walks a view in its order, and catches it up at each step, since the loop may be writing to its
 * source. It gives each key once, however its row moves, and at the end any that came in behind it.
 */
export class ViewCursor<K, V> extends Cursor {
  #table: Table<K, V> | undefined;
  readonly #part: Part;
  #version: number;
  /** The space or sequence that it walks, where it has got to, and what has happened there since. */
  #track: object | undefined;
  #position = 0;
  #mark: Mark<unknown> = {};
  /** Until the sequence changes: the indexes of a view's few rows in it, last first. */
  #ahead: number[] | undefined;
  /** The keys that it has given. They go into a set only when the view changes. */
  #given: K[] = [];
  #met: Set<K> | undefined;
  #needsAnotherPass = false;

  constructor(table: Table<K, V>, part: Part) {
    super();
    this.#table = table;
    this.#part = part;
    this.#version = table.version;
  }

  next(): IteratorResult<unknown> {
    const table = this.#table;
    if (table === undefined) return { value: undefined, done: true };
    table.prepare();
    if (table.version !== this.#version) this.#noteChange(table);
    for (;;) {
      const slot = table.order === undefined ? this.#nextSlot(table) : this.#nextInOrder(table);
      if (slot >= 0) {
        const key = table.space.keyAt(slot);
        if (this.#met?.has(key)) continue;
        if (this.#met === undefined) this.#given.push(key);
        else this.#met.add(key);
        return { value: pick(this.#part, key, table.values.get(slot)), done: false };
      }
      if (!this.#needsAnotherPass) break;
      this.#needsAnotherPass = false;
      this.#position = 0;
    }
    this.#table = this.#track = this.#met = undefined;
    this.#given = [];
    this.#mark = {};
    return this.next();
  }

  #noteChange(table: Table<K, V>): void {
    this.#version = table.version;
    this.#met ??= new Set(this.#given.splice(0));
    this.#ahead = undefined;
    this.#needsAnotherPass = true;
    // Its reader now sees a second state. A return to the first must not count as no change.
    readWhole(table, this.#part === Part.Key ? Aspect.Keys : Aspect.Contents, true);
  }

  /** Whether it is still on the same track. A view that has stopped has a copy, which it starts afresh. */
  #isOn(track: object): boolean {
    if (this.#track === track) return true;
    if (this.#track !== undefined) this.#met ??= new Set(this.#given.splice(0));
    this.#track = track;
    this.#position = 0;
    return false;
  }

  #nextSlot({ space, members }: Table<K, V>): number {
    const mark = this.#mark as Mark<Renumbering>;
    const slot = members.next(this.#isOn(space) ? followCompactions(mark, this.#position) : 0);
    this.#mark = markCompactions(space as never);
    this.#position = slot + 1;
    return slot;
  }

  #nextInOrder({ order, members }: Table<K, V>): number {
    const { sequence, start, end } = (order as NonNullable<typeof order>).locate();
    if (!this.#isOn(sequence)) this.#ahead = order?.indexesOfFew(members)?.reverse();
    else if (this.#mark.next !== undefined) this.#followShifts();
    sequence.shifts ??= new Trail();
    this.#mark = sequence.shifts.end;
    const from = this.#ahead === undefined ? this.#position : (this.#ahead.pop() ?? end);
    for (let index = Math.max(from, start); index < end; index++) {
      this.#position = index + 1;
      if (members.has(sequence.list.at(index))) return sequence.list.at(index);
    }
    return -1;
  }

  #followShifts(): void {
    this.#ahead = undefined;
    for (let at = this.#mark; at.next !== undefined; at = at.next) {
      const [index, step] = at.step as Shift;
      if (step === 0) {
        this.#met ??= new Set(this.#given.splice(0));
        this.#position = 0;
      } else if (index < this.#position) {
        this.#position += step;
        // A row that is taken out and put back in the same place may be met again.
        this.#met ??= new Set(this.#given.splice(0));
      }
    }
  }
}
