import { detached } from "@tendril/core";
import { type Mark, Trail } from "../storage/trail.js";
import { Cursor, type Part, pick } from "./cursor.js";
import type { Order } from "./order.js";
import { compareRows, type Exchange, type Sequence, type Sorting } from "./sequence.js";
import type { Table } from "./table.js";

const CHUNK = 64;

interface Row {
  readonly key: unknown;
  readonly value: unknown;
}

/** What is needed to read on in a sorted sequence as it once was. */
interface Bookmark {
  readonly sequence: Sequence;
  readonly sorting: Sorting;
  readonly mark: Mark<Exchange>;
  index: number;
  readonly end: number;
}

/**
 * Gives a sorted view as it was when the cursor was made, so a loop that changes the rows it visits
 * meets each once. It reads from the sequence until that changes, and only then makes a copy.
 */
export class SnapshotCursor<K, V> extends Cursor {
  readonly #part: Part;
  #chunk: Row[];
  #place = 0;
  #rest: Bookmark | undefined;

  constructor({ order, space, values }: Table<K, V>, part: Part) {
    super();
    const { sequence, start, end } = (order as Order).locate();
    const { sorting } = sequence;
    const index = sorting === undefined ? end : Math.min(start + CHUNK, end);
    this.#part = part;
    this.#chunk = sequence.list
      .slice(start, index)
      .map((slot) => ({ key: space.keyAt(slot), value: values.get(slot) }));
    if (sorting === undefined || index === end) return;
    sequence.exchanges ??= new Trail();
    this.#rest = { sequence, sorting, mark: sequence.exchanges.end, index, end };
  }

  next(): IteratorResult<unknown> {
    if (this.#place === this.#chunk.length && this.#rest !== undefined) this.#fetch(this.#rest);
    const row = this.#place < this.#chunk.length ? this.#chunk[this.#place++] : undefined;
    return {
      value: row && pick(this.#part, row.key, row.value),
      done: row === undefined,
    } as IteratorResult<unknown>;
  }

  #fetch(rest: Bookmark): void {
    const { sequence, mark, index, end } = rest;
    this.#chunk =
      mark.next === undefined
        ? sequence.list
            .slice(index, Math.min(index + CHUNK, end))
            .map((slot) => sequence.rows.get(slot))
        : rowsAsTheyWere(rest).slice(index, end);
    this.#place = 0;
    rest.index += this.#chunk.length;
    if (rest.index >= end) this.#rest = undefined;
  }
}

function rowsAsTheyWere({ sequence, sorting, mark }: Bookmark): Row[] {
  const rows = new Set(sequence.list.slice().map((slot) => sequence.rows.get(slot)));
  const exchanges: Exchange[] = [];
  for (let at = mark; at.next !== undefined; at = at.next) exchanges.push(at.step as Exchange);
  for (const [left, came] of exchanges.reverse()) {
    if (came !== undefined) rows.delete(came);
    if (left !== undefined) rows.add(left);
  }
  return detached(() => [...rows].sort((a, b) => compareRows(sorting, a, b)));
}
