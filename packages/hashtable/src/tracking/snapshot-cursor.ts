import { detached } from "@tendril/core";
import { type Mark, Trail } from "../storage/trail.js";
import { Cursor, type Part, pick } from "./cursor.js";
import type { Order } from "./order.js";
import { compareRows, type Exchange, type Sequence, type Sorting } from "./sequence.js";
import type { Table } from "./table.js";

/** This many rows are copied at once, so that a short loop never pays for a change under it. */
const COPIED = 64;

interface Row {
  readonly key: unknown;
  readonly value: unknown;
}

/**
 * Gives a sorted view as it was when the cursor was made, so a loop that changes the rows it visits
 * meets each once. It reads from the sequence until that changes, and only then makes a copy.
 */
export class SnapshotCursor<K, V> extends Cursor {
  readonly #part: Part;
  /** The rows that it has copied, and how to get the rest. Both count from the view's first. */
  #rows: Row[];
  readonly #fetch: (place: number) => Row | undefined;
  #place = 0;

  constructor({ order, space, values }: Table<K, V>, part: Part) {
    super();
    const { sequence, start, end } = (order as Order).locate();
    const { list, sorting } = sequence;
    sequence.exchanges ??= new Trail();
    const mark = sequence.exchanges.end;
    this.#part = part;
    this.#rows = list
      .slice(start, !sorting ? end : Math.min(start + COPIED, end))
      .map((slot) => ({ key: space.keyAt(slot), value: values.get(slot) }));
    this.#fetch = (place) => {
      if (start + place >= end) return undefined;
      if (!mark.next) return sequence.rows.get(list.at(start + place));
      this.#rows = rowsAsTheyWere(sequence, sorting as Sorting, mark).slice(start, end);
      return this.#rows[place];
    };
  }

  next(): IteratorResult<unknown> {
    const place = this.#place++;
    const row = place < this.#rows.length ? this.#rows[place] : this.#fetch(place);
    return {
      value: row && pick(this.#part, row.key, row.value),
      done: !row,
    } as IteratorResult<unknown>;
  }

  protected remaining(): Iterable<unknown> {
    const place = this.#place;
    const items = [...(this as object as Iterable<unknown>)];
    this.#place = place;
    return items;
  }
}

function rowsAsTheyWere(sequence: Sequence, sorting: Sorting, mark: Mark<Exchange>): Row[] {
  const rows = new Set(sequence.rows.gather(sequence.list.slice()));
  const exchanges: Exchange[] = [];
  for (let at = mark; at.next; at = at.next) exchanges.push(at.step as Exchange);
  for (const [left, came] of exchanges.reverse()) {
    if (came) rows.delete(came);
    if (left) rows.add(left);
  }
  return detached(() => [...rows].sort((a, b) => compareRows(sorting, a, b)));
}
