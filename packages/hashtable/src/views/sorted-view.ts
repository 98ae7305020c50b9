import { isTracking, onUndo } from "@tendril/core/internal";
import { ABSENT, type Maybe } from "../storage/edit.js";
import type { Table } from "../tracking/table.js";
import { TableQuestion } from "../tracking/table-question.js";
import { Aspect, readWhole } from "../tracking/whole-questions.js";
import type { SortedRows } from "./sorted-rows.js";
import type { Sorting } from "./sorting.js";
import { type View, ViewFace } from "./view.js";

/**
 * A view that iterates in order. An iterator gives the rows as they were when it was made, so a
 * loop may change the rows that it visits.
 */
export interface SortedView<K, V> extends View<K, V> {
  /** The value at an index, counted from the end if negative. O(log n). Its readers wake when it changes. */
  at(index: number): V | undefined;
  /** A key's index, or -1 if it is not in the view. O(log n). Its readers wake when it changes. */
  indexOf(key: K): number;
  /** The values in order: the same frozen array, until something in it changes. */
  toArray(): readonly V[];
}

/** A question about a position, which any change may answer differently. */
class PositionQuestion<K, V, Answer> extends TableQuestion<K, V> {
  constructor(
    table: Table<K, V>,
    isAboutKeys: boolean,
    private readonly ask: () => Answer,
    private readonly isSame: (a: Answer, b: Answer) => boolean,
  ) {
    super(table, isAboutKeys);
  }

  answerNow(): [number, Answer] {
    this.table.prepare();
    return [this.table.version, this.ask()];
  }

  hasChanged(seen: unknown): boolean {
    const [version, answer] = seen as [number, Answer];
    this.table.prepare();
    return version !== this.table.version && !this.isSame(answer, this.ask());
  }
}

export class SortedViewFace<K, V> extends ViewFace<K, V> implements SortedView<K, V> {
  readonly #table: Table<K, V>;
  #array: { values: readonly V[]; version: number } | undefined = undefined;

  constructor(sorting: Sorting<K, V>) {
    super(sorting);
    this.#table = sorting.output;
  }

  override get [Symbol.toStringTag](): string {
    return "SortedView";
  }

  at(index: number): V | undefined {
    const wanted = Math.trunc(index) || 0;
    const ask = (): Maybe<V> => {
      const { start, end, list } = this.#rows;
      const place = wanted + (wanted < 0 ? end : start);
      return place >= start && place < end ? list.slice(place, place + 1)[0].value : ABSENT;
    };
    const value = this.#answer(false, ask, (a, b) => this.#table.areEqual(a, b));
    return value === ABSENT ? undefined : value;
  }

  indexOf(key: K): number {
    const first = this.#table.store.plan(key, ABSENT).hash;
    const ask = (): number => {
      const { key: stored, hash } = this.#table.store.plan(key, ABSENT);
      // NaN is no index, so a reader that has reused its key object asks again.
      return hash === first
        ? this.#rows.indexOf(this.#rows.byKey.getExact(stored, hash))
        : Number.NaN;
    };
    return this.#answer(true, ask, Object.is);
  }

  toArray(): readonly V[] {
    readWhole(this.#table, Aspect.Contents);
    const known = this.#array;
    const version = this.#table.version;
    if (known?.version === version) return known.values;
    const fresh = this.#rows.shown().map((row) => row.value);
    // Changes that cancel out leave the array as it was.
    const isSame =
      known?.values.length === fresh.length &&
      fresh.every((value, index) => this.#table.areSame(known.values[index], value));
    this.#array = { values: isSame ? known.values : Object.freeze(fresh), version };
    onUndo(() => {
      this.#array = known;
    });
    return this.#array.values;
  }

  get #rows(): SortedRows<K, V> {
    return this.#table.sequence as SortedRows<K, V>;
  }

  #answer<Answer>(
    isAboutKeys: boolean,
    ask: () => Answer,
    isSame: (a: Answer, b: Answer) => boolean,
  ): Answer {
    const table = this.#table;
    table.prepare();
    const answer = ask();
    if (isTracking())
      new PositionQuestion(table, isAboutKeys, ask, isSame).probe.track([table.version, answer]);
    return answer;
  }
}
