import { type Failure, inTransaction, onUndo } from "@tendril/core/internal";
import type { Keying } from "../keys/keying.js";
import { type RecordReducer, recordsEqual } from "../reducers/record.js";
import type { Accumulator } from "../reducers/reducer.js";
import { ABSENT } from "../storage/edit.js";
import { SlotStore } from "../storage/slot-store.js";
import type { Table } from "../tracking/table.js";
import { Bucket, Buckets } from "./buckets.js";
import { Operator } from "./operator.js";

class Tally<GroupKey> extends Bucket<GroupKey> {
  rows = 0;
  state: Accumulator<unknown, unknown>[] | undefined = undefined;
  /** Set once a reducer has thrown. Its state is then unknown, and is made again from the rows. */
  isSpoiled = false;
}

/** What one row contributes. */
interface Share<GroupKey> {
  readonly tally: Tally<GroupKey>;
  readonly inputs: unknown;
}

/** The view behind `aggregate` and `summarize`. */
export class Aggregation<K, V, GroupKey, R> extends Operator<K, V, Share<GroupKey>, GroupKey, R> {
  /**
   * Each row's tally, with its inputs as the extra value, so that it can be taken out without a look
   * at the old row. An object for each would double the memory, and cost a cache miss at each change.
   */
  private readonly shares: SlotStore<K, Tally<GroupKey>> = new SlotStore(undefined, "view", true);
  private readonly tallies: Buckets<GroupKey, Tally<GroupKey>>;
  /** The groups whose reducers throw even from a fresh start. */
  private readonly failures: Map<Tally<GroupKey>, Failure> = new Map();
  private spoiled: Tally<GroupKey>[] | undefined = undefined;
  /** The exchanges that take back those of a failed transaction, and are still to be made. */
  private undone: (Share<GroupKey> | undefined)[][] | undefined = undefined;
  private readonly isSummary: boolean;

  /** With no `keyOf`, all rows are one group, under `undefined`, which exists with no rows too. */
  constructor(
    subject: string,
    source: Table<K, V>,
    keying: Keying<GroupKey> | undefined,
    keyOf: ((value: V, key: K) => GroupKey) | undefined,
    private readonly reducer: RecordReducer<V, R>,
  ) {
    const tallies = new Buckets({ subject, keying }, (key: GroupKey, hash) => new Tally(key, hash));
    super(source, { subject, keying, equals: recordsEqual }, (value, key) => ({
      tally: tallies.open(keyOf?.(value, key) as GroupKey),
      inputs: reducer.select(value, key),
    }));
    this.tallies = tallies;
    this.isSummary = keyOf === undefined;
  }

  publish(tally: Tally<GroupKey>): void {
    if (this.failures.size > 0) this.failures.delete(tally);
    if (tally.rows === 0 && !this.tallies.holds(tally)) return;
    if (tally.rows === 0 && !this.isSummary) {
      this.output.mirror(tally.key, tally.hash, ABSENT);
      this.tallies.close(tally);
    } else if (tally.isSpoiled) {
      this.spoiled ??= [];
      this.spoiled.push(tally);
    } else {
      this.#writeRecord(tally, undefined);
    }
  }

  put(key: K, hash: number, share: Share<GroupKey> | undefined, _value?: V, guess = -1): void {
    if (this.undone !== undefined) this.#takeBackUndone();
    const { shares } = this;
    const slot = shares.findNear(key, hash, guess);
    if (inTransaction()) this.#recordUndo(key, hash, this.#shareAt(slot), share);
    if (slot >= 0) this.#count(shares.valueAt(slot), shares.entries.extraAt(slot), -1);
    if (share !== undefined) this.#count(share.tally, share.inputs, 1);
    this.#file(slot, key, hash, share);
  }

  remove(key: K, hash: number): void {
    this.put(key, hash, undefined);
  }

  override settle(): void {
    if (this.undone !== undefined) this.#takeBackUndone();
    if (this.isSummary && this.tallies.store.size === 0) this.tallies.open(undefined as GroupKey);
    this.tallies.publishTo(this);
    if (this.spoiled !== undefined) this.#recount(this.spoiled);
    if (this.failures.size > 0) throw this.failures.values().next().value?.error;
  }

  #shareAt(slot: number): Share<GroupKey> | undefined {
    const { shares } = this;
    return slot < 0
      ? undefined
      : { tally: shares.valueAt(slot), inputs: shares.entries.extraAt(slot) };
  }

  /** Keeps a row's share, in place of the one in `slot` if that is not -1. */
  #file(slot: number, key: K, hash: number, share: Share<GroupKey> | undefined): void {
    const { shares } = this;
    if (share !== undefined) {
      if (slot >= 0) shares.setValueAt(slot, share.tally);
      shares.entries.setExtra(
        slot < 0 ? shares.append(key, hash, share.tally) : slot,
        share.inputs,
      );
    } else if (slot >= 0) {
      shares.removeAt(slot);
    }
  }

  #count(tally: Tally<GroupKey>, inputs: unknown, step: 1 | -1): void {
    tally.rows += step;
    this.tallies.touch(tally);
    if (tally.isSpoiled) return;
    try {
      if (step > 0) this.reducer.add(this.#stateOf(tally), inputs);
      else this.reducer.remove(this.#stateOf(tally), inputs);
    } catch {
      // If the fault is still there, the recount meets it again, and reports it.
      tally.isSpoiled = true;
    }
  }

  /** Starts spoiled groups afresh. This is the one step that costs O(rows). */
  #recount(spoiled: Tally<GroupKey>[]): void {
    this.spoiled = undefined;
    const inputsOf = new Map(spoiled.map((tally) => [tally, [] as unknown[]]));
    const { shares } = this;
    for (let slot = 0; slot < shares.entries.length; slot++)
      inputsOf.get(shares.valueAt(slot))?.push(shares.entries.extraAt(slot));
    for (const [tally, all] of inputsOf) this.#writeRecord(tally, all);
  }

  #stateOf(tally: Tally<GroupKey>): Accumulator<unknown, unknown>[] {
    tally.state ??= this.reducer.start();
    return tally.state;
  }

  /** Publishes a group's record. Given all of the group's inputs, it first starts afresh from them. */
  #writeRecord(tally: Tally<GroupKey>, all: unknown[] | undefined): void {
    try {
      if (all !== undefined) {
        tally.state = undefined;
        for (const inputs of all) this.reducer.add(this.#stateOf(tally), inputs);
        tally.isSpoiled = false;
      }
      const record = this.reducer.result(this.#stateOf(tally));
      this.output.write(this.output.store.planExact(tally.key, tally.hash, record));
    } catch (error) {
      this.failures.set(tally, { error });
    }
  }

  /** A rollback is no time for the user's code, so the reducers learn of it at the next refresh. */
  #recordUndo(
    key: K,
    hash: number,
    previous: Share<GroupKey> | undefined,
    share: Share<GroupKey> | undefined,
  ): void {
    onUndo(() => {
      this.#file(this.shares.findExact(key, hash), key, hash, previous);
      this.undone ??= [];
      this.undone.push([share, previous]);
    });
  }

  #takeBackUndone(): void {
    const undone = this.undone;
    this.undone = undefined;
    for (const [leaving, arriving] of undone ?? []) {
      if (leaving !== undefined) this.#count(leaving.tally, leaving.inputs, -1);
      if (arriving !== undefined) this.#count(arriving.tally, arriving.inputs, 1);
    }
  }
}
