import type { Renumbering } from "../storage/renumbering.js";
import type { Space } from "../storage/space.js";
import { type Mark, Trail } from "../storage/trail.js";
import { Cursor, type Part, pick } from "./cursor.js";

/** The place from which to follow a space's compactions. */
export function markCompactions(space: Space<unknown, unknown>): Mark<Renumbering> {
  space.compactions ??= new Trail();
  return space.compactions.end;
}

/** Where a walk that had reached `slot` goes on after the compactions since `mark`. */
export function followCompactions(mark: Mark<Renumbering>, slot: number): number {
  let next = slot;
  for (let at = mark; at.next !== undefined; at = at.next) {
    const moved = at.step as Renumbering;
    next = Math.min(next, moved.length);
    while (next > 0 && moved[next - 1] < 0) next--;
    if (next > 0) next = moved[next - 1] + 1;
  }
  return next;
}

/** Walks a table that users write to. As a `Map`'s iterator does, it sees the changes made meanwhile. */
export class TableCursor extends Cursor {
  #space: Space<unknown, unknown> | undefined;
  #mark: Mark<Renumbering>;
  #slot = 0;
  readonly #part: Part;

  constructor(space: Space<unknown, unknown>, part: Part) {
    super();
    this.#space = space;
    this.#mark = markCompactions(space);
    this.#part = part;
  }

  protected remaining(): Iterable<unknown> {
    if (this.#space === undefined) return [];
    const copy = new TableCursor(this.#space, this.#part);
    copy.#slot = followCompactions(this.#mark, this.#slot);
    return copy as object as Iterable<unknown>;
  }

  next(): IteratorResult<unknown> {
    const space = this.#space;
    let value: unknown;
    if (space !== undefined) {
      if (this.#mark.next !== undefined) {
        this.#slot = followCompactions(this.#mark, this.#slot);
        this.#mark = markCompactions(space);
      }
      const slot = space.live.next(this.#slot);
      this.#slot = slot + 1;
      if (slot >= 0) {
        value = pick(this.#part, space.keyAt(slot), space.values.get(slot));
      } else {
        this.#space = undefined;
        this.#mark = {};
      }
    }
    // One place that makes the result, so that the optimiser can do without it.
    return { value, done: this.#space === undefined } as IteratorResult<unknown>;
  }
}
