import type { Renumbering } from "../storage/renumbering.js";
import type { Mark } from "../storage/trail.js";
import { Cursor, Part, pick } from "./cursor.js";
import type { Order } from "./order.js";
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
  /** The space or sequence that it walks, and where it has got to. */
  #track: object | undefined;
  #position = 0;
  /** What had happened to the space, or to the sequence, when it last looked. */
  #mark: Mark<Renumbering> = {};
  #shifts = 0;
  /** Until the view changes: the indexes of its few rows in a long sequence, last first. */
  #ahead: number[] | undefined;
  /** The keys that it has given. They go into a set only when it may meet one again. */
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
    if (!table) return { value: undefined, done: true };
    table.prepare();
    if (table.version !== this.#version) {
      this.#version = table.version;
      this.#needsAnotherPass = true;
      this.#goBack(0);
      // Its reader now sees a second state. A return to the first must not count as no change.
      readWhole(table, this.#part === Part.Key ? Aspect.Keys : Aspect.Contents, true);
    }
    for (;;) {
      const slot = table.order ? this.#nextInOrder(table, table.order) : this.#nextSlot(table);
      if (slot >= 0) {
        const key = table.space.keyAt(slot);
        if (this.#met?.has(key)) continue;
        this.#met?.add(key) ?? this.#given.push(key);
        return { value: pick(this.#part, key, table.values.get(slot)), done: false };
      }
      if (!this.#needsAnotherPass) break;
      this.#needsAnotherPass = false;
      this.#position = 0;
    }
    this.#table = this.#track = undefined;
    return this.next();
  }

  protected remaining(): Iterable<unknown> {
    if (!this.#table) return [];
    const copy = new ViewCursor(this.#table, this.#part);
    copy.#met = new Set(this.#met ?? this.#given);
    return copy as object as Iterable<unknown>;
  }

  #goBack(steps: number): void {
    this.#met ??= new Set(this.#given.splice(0));
    this.#position = Math.max(this.#position - steps, 0);
    this.#ahead = undefined;
  }

  /** Whether it is still on the same track. A view that has stopped has a copy, which it starts afresh. */
  #isOn(track: object): boolean {
    if (this.#track === track) return true;
    if (this.#track !== undefined) this.#goBack(this.#position);
    this.#track = track;
    return false;
  }

  #nextSlot({ space, members }: Table<K, V>): number {
    const slot = members.next(
      this.#isOn(space) ? followCompactions(this.#mark, this.#position) : 0,
    );
    this.#mark = markCompactions(space as never);
    this.#position = slot + 1;
    return slot;
  }

  #nextInOrder({ members }: Table<K, V>, order: Order): number {
    const { sequence, start, end } = order.locate();
    const { list, shifts } = sequence;
    if (!this.#isOn(sequence)) this.#ahead = order.indexesOfFew(members)?.reverse();
    else if (shifts > this.#shifts) this.#goBack(shifts - this.#shifts);
    this.#shifts = shifts;
    const from = !this.#ahead ? this.#position : (this.#ahead.pop() ?? end);
    for (let index = Math.max(from, start); index < end; index++) {
      this.#position = index + 1;
      if (members.has(list.at(index))) return list.at(index);
    }
    return -1;
  }
}
