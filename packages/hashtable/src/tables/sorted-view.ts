import { isTracking, onUndo } from "@tendril/core/internal";
import type { Startable } from "../engine/window.js";
import { ABSENT, type Maybe } from "../storage/absent.js";
import type { Order } from "../tracking/order.js";
import type { Table } from "../tracking/table.js";
import { TableQuestion } from "../tracking/table-question.js";
import { Aspect, readWhole } from "../tracking/whole-questions.js";
import { type View, ViewFace } from "./view.js";

/**
 * A view that iterates in order. An iterator gives the rows as they were when it was made, so a
 * loop may change the rows that it visits.
 *
 * @typeParam S - The type of its sort keys, against which `between` checks its bounds.
 */
// biome-ignore lint/correctness/noUnusedVariables: it lets `between` check the type of its bounds
export interface SortedView<K, V, S = unknown> extends View<K, V> {
  /**
   * The value at an index, counted from the end if negative. O(log n). Its readers wake when it changes.
   *
   * @param index A position among the rows that the view shows, where 0 is the first.
   */
  at(index: number): V | undefined;
  /**
   * A key's index, or -1 if it is not in the view. O(log n). Its readers wake when it changes.
   *
   * @param key The row's key in the source, not its sort key.
   */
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

  answerIn(seen: unknown): unknown {
    const value = (seen as [number, Answer])[1];
    return value === ABSENT ? undefined : value;
  }

  hasChanged(seen: unknown): boolean {
    const [version, answer] = seen as [number, Answer];
    this.table.prepare();
    return version !== this.table.version && !this.isSame(answer, this.ask());
  }
}

export class SortedViewFace<K, V> extends ViewFace<K, V> implements SortedView<K, V> {
  readonly #table: Table<K, V>;
  #array: { values: readonly V[]; version: number } | undefined;

  constructor(sorting: Startable<K, V>) {
    super(sorting);
    this.#table = sorting.output;
  }

  override get [Symbol.toStringTag](): string {
    return "SortedView";
  }

  at(index: number): V | undefined {
    const wanted = Math.trunc(index) || 0;
    const ask = (): Maybe<V> => {
      const { sequence, start, end } = this.#locate();
      const place = wanted + (wanted < 0 ? end : start);
      return place >= start && place < end ? this.#table.valueAt(sequence.list.at(place)) : ABSENT;
    };
    const value = this.#answer(false, ask, (a, b) => this.#table.areEqual(a, b));
    return value === ABSENT ? undefined : value;
  }

  indexOf(key: K): number {
    const hash = this.#table.space.hash(key);
    const ask = (): number => {
      // NaN is no index, so a reader that has reused its key object asks again.
      if (this.#table.space.hash(key) !== hash) return Number.NaN;
      const slot = this.#table.find(key, hash);
      const { sequence, start } = this.#locate();
      return slot < 0 ? slot : sequence.list.indexOf(slot) - start;
    };
    return this.#answer(true, ask, Object.is);
  }

  toArray(): readonly V[] {
    readWhole(this.#table, Aspect.Contents);
    const known = this.#array;
    const version = this.#table.version;
    if (known?.version === version) return known.values;
    const { sequence, start, end } = this.#locate();
    const fresh = this.#table.values.gather(sequence.list.slice(start, end));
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

  #locate(): ReturnType<Order["locate"]> {
    return (this.#table.order as Order).locate();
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
