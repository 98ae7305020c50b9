import { Column } from "../storage/column.js";
import type { HoldsSlots } from "../storage/renumbering.js";
import { undoWith } from "../tracking/undo.js";

/** Something that a view remembers of each row of a source. It is rolled back and renumbered with them. */
export class RowColumn<T> {
  readonly #column = new Column<T | undefined>();

  constructor(parts: HoldsSlots[]) {
    parts.push(this.#column);
  }

  get(slot: number): T | undefined {
    return this.#column.get(slot);
  }

  /** Sets a row's value, or with `undefined` forgets it. Returns the value that it had. */
  swap(slot: number, value: T | undefined): T | undefined {
    const previous = this.#column.get(slot);
    this.#column.set(slot, value);
    undoWith(this, this.swap, slot, previous);
    return previous;
  }
}
