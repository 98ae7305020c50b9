import { inTransaction, swapReader } from "@tendril/core/internal";
import type { Keying } from "../keys/keying.js";
import { type RecordReducer, recordsEqual } from "../reducers/record.js";
import type { Accumulator } from "../reducers/reducer.js";
import { ABSENT } from "../storage/absent.js";
import type { Table } from "../tracking/table.js";
import { undoWith } from "../tracking/undo.js";
import { Bucket, Buckets } from "./buckets.js";
import { Operator, ownKeys } from "./operator.js";
import type { RowColumn } from "./row-column.js";

class Tally<GroupKey> extends Bucket<GroupKey> {
  rows = 0;
  state: Accumulator<unknown, unknown>[] | undefined = undefined;
  /** Set once a reducer has thrown. Its state is then unknown, and is made again from the rows. */
  isSpoiled = false;
}

/** A row's inputs going into a tally, or out of it. */
type Step<GroupKey> = [tally: Tally<GroupKey>, inputs: unknown[], sign: number];

/** The view behind `aggregate` and `summarize`. */
export class Aggregation<K, V, GroupKey, R> extends Operator<K, V, GroupKey, GroupKey, R> {
  readonly #tallies: Buckets<GroupKey, Tally<GroupKey>>;
  readonly #tallyOf = this.column<Tally<GroupKey>>();
  /** What each reducer selected from each row, so that a row is taken out without a look at it. */
  readonly #inputsOf: RowColumn<unknown>[];
  /** The inputs of the row in hand. One array serves every row. */
  readonly #inputs: unknown[];
  /** The groups whose reducers throw even from a fresh start. */
  readonly #failures = new Map<Tally<GroupKey>, unknown>();
  /** Those to be made again from their rows, with the rows found so far. */
  readonly #spoiled = new Map<unknown, number[]>();
  /** The steps that take back those of a failed transaction, and are still to be made. */
  readonly #undone: Step<GroupKey>[] = [];
  readonly #isSummary: boolean;

  /** With no `keyOf`, all rows are one group, under `undefined`, which exists with no rows too. */
  constructor(
    subject: string,
    source: Table<K, V>,
    keying: Keying<GroupKey> | undefined,
    keyOf: ((value: V, key: K) => GroupKey) | undefined,
    private readonly reducer: RecordReducer<V, R>,
  ) {
    const inputs: unknown[] = reducer.names.map(() => undefined);
    super(source, ownKeys(subject, keying, recordsEqual<R>), (value, key) => {
      const groupKey = keyOf?.(value, key) as GroupKey;
      reducer.select(value, key, inputs);
      return groupKey;
    });
    this.#tallies = new Buckets(this.output, (key, hash) => new Tally(key, hash));
    this.#inputs = inputs;
    this.#inputsOf = inputs.map(() => this.column());
    this.#isSummary = keyOf === undefined;
  }

  override put(slot: number, groupKey: GroupKey): void {
    this.#exchange(slot, this.#tallies.open(groupKey));
  }

  override remove(slot: number): void {
    this.#exchange(slot, undefined);
  }

  override settle(): void {
    const tallies = this.#tallies;
    if (this.#undone.length > 0) this.#takeBackUndone();
    if (this.#isSummary && tallies.byKey.live.size === 0) tallies.open(undefined as GroupKey);
    tallies.publishTo(this);
    if (this.#spoiled.size > 0) this.#recount();
    if (this.#failures.size > 0) for (const error of this.#failures.values()) throw error;
  }

  publish(tally: Tally<GroupKey>): void {
    if (this.#failures.size > 0) this.#failures.delete(tally);
    if (tally.rows === 0 && !this.#tallies.holds(tally)) return;
    if (tally.rows === 0 && !this.#isSummary) {
      this.output.mirror(tally.key, tally.hash, ABSENT);
      this.#tallies.close(tally);
    } else if (tally.isSpoiled) {
      this.#spoiled.set(tally, []);
    } else {
      this.#writeRecord(tally, undefined);
    }
  }

  /** Counts the inputs in hand for a row, in place of those that it had. */
  #exchange(slot: number, tally: Tally<GroupKey> | undefined): void {
    if (this.#undone.length > 0) this.#takeBackUndone();
    const inputs = this.#inputs;
    const columns = this.#inputsOf;
    const previous = this.#tallyOf.swap(slot, tally);
    if (previous !== undefined) this.#count(previous, slot, -1);
    for (let index = 0; index < inputs.length; index++) {
      columns[index].swap(slot, tally && inputs[index]);
      inputs[index] = undefined;
    }
    if (tally !== undefined) this.#count(tally, slot, 1);
  }

  #count(tally: Tally<GroupKey>, slot: number, sign: 1 | -1): void {
    const columns = this.#inputsOf;
    if (inTransaction()) undoWith(this, this.#postpone, [tally, this.#inputsAt(slot), -sign]);
    tally.rows += sign;
    this.#tallies.touch(tally);
    for (let index = 0; index < columns.length; index++)
      this.#feed(tally, index, columns[index].get(slot), sign);
  }

  #feed(tally: Tally<GroupKey>, index: number, input: unknown, sign: number): void {
    if (tally.isSpoiled) return;
    const reader = swapReader(undefined);
    try {
      const accumulator = this.#stateOf(tally)[index];
      if (sign > 0) accumulator.add(input);
      else accumulator.remove(input);
    } catch {
      // If the fault is still there, the recount meets it again, and reports it.
      tally.isSpoiled = true;
    }
    swapReader(reader);
  }

  #inputsAt(slot: number): unknown[] {
    return this.#inputsOf.map((column) => column.get(slot));
  }

  /** Starts spoiled groups afresh. This is the one step that costs O(rows). */
  #recount(): void {
    const spoiled = this.#spoiled;
    for (const slot of this.source.slots()) spoiled.get(this.#tallyOf.get(slot))?.push(slot);
    for (const [tally, slots] of spoiled) this.#writeRecord(tally as Tally<GroupKey>, slots);
    spoiled.clear();
  }

  #stateOf(tally: Tally<GroupKey>): Accumulator<unknown, unknown>[] {
    tally.state ??= this.reducer.start();
    return tally.state;
  }

  /** Publishes a group's record. Given all of the group's rows, it first starts afresh from them. */
  #writeRecord(tally: Tally<GroupKey>, slots: number[] | undefined): void {
    try {
      if (slots !== undefined) {
        tally.state = undefined;
        const state = this.#stateOf(tally);
        for (const slot of slots)
          for (const [index, input] of this.#inputsAt(slot).entries()) state[index].add(input);
        tally.isSpoiled = false;
      }
      const record = this.reducer.result(this.#stateOf(tally));
      const slot = this.output.find(tally.key, tally.hash, true);
      if (slot < 0) this.output.insert(tally.key, tally.hash, record);
      else this.output.write(slot, record);
    } catch (error) {
      this.#failures.set(tally, error);
    }
  }

  /** A rollback is no time for the user's code, so the reducers learn of it at the next refresh. */
  #postpone(step: Step<GroupKey>): void {
    this.#undone.push(step);
  }

  #takeBackUndone(): void {
    for (const [tally, inputs, sign] of this.#undone.splice(0)) {
      tally.rows += sign;
      this.#tallies.touch(tally);
      for (const [index, input] of inputs.entries()) this.#feed(tally, index, input, sign);
    }
  }
}
