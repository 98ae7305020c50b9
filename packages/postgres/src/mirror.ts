import { HashTable } from "@tendril/hashtable";
import { keyStrategyOf } from "@tendril/hashtable/internal";
import type { Texts } from "./connection.js";
import { messageOf, OutOfStep, RowError } from "./errors.js";
import type { Layout } from "./layout.js";
import type { Target } from "./options.js";
import type { Tuple } from "./pgoutput.js";

interface Row {
  readonly key: unknown;
  value: unknown;
  /** The text that `value` was made from, or `null` if it is yet to be made. */
  texts: Texts | null;
  /** Its text as the pending transaction leaves it: `null` if deleted, `undefined` if untouched. */
  pending: Texts | null | undefined;
}

/**
 * What the database holds of one table, as text, and the transaction that is on its way. The text
 * fills in the large values that an update leaves out, and tells which rows a snapshot has changed.
 *
 * Nothing reaches the user's table before `prepare`, `write` and `settle`. A snapshot is a
 * transaction too: it deletes every row, and inserts those that it reads.
 */
export class Mirror {
  readonly #target: Target;
  readonly #rows: HashTable<unknown, Row>;
  #layout!: Layout;
  #touched: Row[] = [];
  #isSnapshot = false;

  constructor(target: Target) {
    this.#target = target;
    this.#rows = new HashTable(null, { keys: keyStrategyOf(target.table) });
  }

  /** Starts a snapshot, in place of whatever was pending. */
  beginSnapshot(layout: Layout): void {
    if (this.#layout !== undefined && !layout.readsLike(this.#layout)) {
      for (const row of this.#rows.values()) row.texts = null;
    }
    this.#layout = layout;
    this.#isSnapshot = true;
    this.truncate();
  }

  /** Adds a page of the snapshot. */
  load(page: readonly Texts[]): void {
    this.#layout.requireFindableKeys(this.#target, page[0]);
    for (const texts of page) {
      const row = this.#rowFor(texts);
      if (row.pending) {
        const other = this.#layout.describeKey(row.pending);
        throw this.#rowError(texts, `its HashTable takes that for the same key as ${other}`);
      }
      this.#stage(row, texts);
    }
  }

  insert(tuple: Tuple): void {
    if (tuple.includes(undefined)) throw this.#outOfStep("came without one of its large values");
    const row = this.#rowFor(tuple);
    if (latest(row) !== null) throw this.#outOfStep("was added, but its key is taken");
    this.#stage(row, tuple as Texts);
  }

  update(old: Tuple | undefined, tuple: Tuple): void {
    const row = this.#existing(old ?? tuple);
    const before = latest(row) as Texts;
    for (let column = 0; column < tuple.length; column++) {
      if (tuple[column] === undefined) tuple[column] = before[column];
    }
    if (old === undefined) {
      this.#stage(row, tuple as Texts);
    } else {
      this.#stage(row, null);
      this.insert(tuple);
    }
  }

  delete(old: Tuple): void {
    this.#stage(this.#existing(old), null);
  }

  truncate(): void {
    for (const row of this.#rows.values()) this.#stage(row, null);
  }

  get isTouched(): boolean {
    return this.#touched.length > 0 || this.#isSnapshot;
  }

  /** Makes the value of each row that the transaction leaves different. */
  prepare(): void {
    const { row: make } = this.#target;
    for (const row of this.#touched) {
      const texts = row.pending;
      if (!texts || isSame(texts, row.texts)) continue;
      try {
        const record = this.#layout.recordOf(texts);
        row.value = make === undefined ? record : make(record);
      } catch (error) {
        throw this.#rowError(texts, error);
      }
      row.texts = texts;
    }
  }

  /** Writes the transaction to the user's table. */
  write(): void {
    const { table } = this.#target;
    if (this.#isSnapshot) {
      // A snapshot also undoes what the user has written to the table, before the replica or since.
      for (const key of table.keys()) if (!this.#rows.has(key)) table.delete(key);
    }
    for (const { key, value, texts, pending } of this.#touched) {
      try {
        if (!pending) table.delete(key);
        // `prepare` has just made this value.
        else if (pending === texts) table.set(key, value);
        // An unchanged row is left alone, since the table's `equals` may take any write for a change.
        else if (this.#isSnapshot && table.get(key) !== value) table.set(key, value);
      } catch (error) {
        throw this.#rowError(texts ?? [], error);
      }
    }
  }

  /** Forgets the transaction, now that it is written. */
  settle(): void {
    for (const row of this.#touched) {
      if (row.pending === null) this.#rows.delete(row.key);
      row.pending = undefined;
    }
    this.#touched = [];
    this.#isSnapshot = false;
  }

  /** Lets go of every row. An error's stack can keep a mirror alive long after its replica. */
  release(): void {
    this.#rows.clear();
    this.#touched = [];
  }

  #stage(row: Row, texts: Texts | null): void {
    if (row.pending === undefined) this.#touched.push(row);
    row.pending = texts;
  }

  /** The row with a tuple's key. One that is new has no text yet. */
  #rowFor(tuple: Tuple): Row {
    try {
      const key = this.#layout.keyOf(tuple);
      let row = this.#rows.get(key);
      if (row === undefined) {
        row = { key, value: undefined, texts: null, pending: undefined };
        this.#rows.set(key, row);
      }
      return row;
    } catch (error) {
      throw this.#rowError(tuple, error);
    }
  }

  #existing(tuple: Tuple): Row {
    const row = this.#rowFor(tuple);
    if (latest(row) === null) throw this.#outOfStep("was changed, but is unknown");
    return row;
  }

  #outOfStep(what: string): OutOfStep {
    return new OutOfStep(`a row of "${this.#target.name}" ${what}`);
  }

  #rowError(tuple: Tuple, cause: unknown): RowError {
    const row = `the row ${this.#layout.describeKey(tuple)} of "${this.#target.name}"`;
    return new RowError(`replicate: ${row} cannot be applied: ${messageOf(cause)}`, { cause });
  }
}

function latest(row: Row): Texts | null {
  return row.pending === undefined ? row.texts : row.pending;
}

function isSame(texts: Texts, other: Texts | null): boolean {
  return other !== null && texts.every((text, column) => text === other[column]);
}
