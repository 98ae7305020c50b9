import { type Failure, onUndo } from "@tendril/core/internal";
import type { Keying } from "../keys/keying.js";
import { ABSENT } from "../storage/absent.js";
import { SlotSet } from "../storage/slot-set.js";
import type { Table } from "../tracking/table.js";
import { assign } from "../tracking/undo.js";
import { eachChangedRow } from "./changed-rows.js";
import { type Claim, Claims } from "./claims.js";
import { type Consumer, Feed } from "./feed.js";
import { JointEquals } from "./joint-equals.js";
import { Operator, ownKeys } from "./operator.js";
import { RowColumn } from "./row-column.js";
import type { SideInput } from "./rule.js";

/** A table to gather rows from. Where two have a key, the one of lower rank shows. */
export type Part<K, V> = readonly [table: Table<K, V>, rank: number];

/** One of the tables that are being gathered, with the claims of its rows. */
class Inlet<K, V> implements Consumer {
  readonly feed: Feed<K, V>;
  readonly claims: RowColumn<Claim<K, V>[]>;
  /** The rows whose keys the strategy threw for. They are tried again at each refresh. */
  refused = new SlotSet();
  isFilled = false;

  constructor(
    readonly table: Table<K, V>,
    readonly rank: number,
    private readonly wake: (inlet: Inlet<K, V>) => void,
  ) {
    this.feed = new Feed(table, this);
    this.claims = new RowColumn(this.feed.parts);
    this.feed.parts.push({ renumber: (moved) => this.refused.renumber(moved) });
  }

  hear(): void {
    this.wake(this);
  }

  hearFailure(): void {
    this.wake(this);
  }
}

/** The view behind `flatten` and `union`: each row of its source names a table, and it has all their rows. */
export class Gathering<OuterKey, OuterValue, K, V>
  extends Operator<OuterKey, OuterValue, Part<K, V>, K, V>
  implements SideInput
{
  readonly #claims = new Claims(this.output);
  readonly #inletOf = this.column<Inlet<K, V>>();
  readonly #open = new Set<Inlet<K, V>>();
  /** Those that have changes, or had an error at the last refresh. */
  #due = new Set<Inlet<K, V>>();
  #isStopped = false;
  readonly #values: JointEquals<V>;

  constructor(
    subject: string,
    source: Table<OuterKey, OuterValue>,
    keying: Keying<K> | undefined,
    partOf: (value: OuterValue, key: OuterKey) => Part<K, V>,
  ) {
    const values = new JointEquals<V>();
    super(source, ownKeys(subject, keying, values.equals), partOf);
    this.#values = values;
    this.follower.sideInputs.push(this);
  }

  override put(slot: number, [table, rank]: Part<K, V>): void {
    if (this.#inletOf.get(slot)?.table === table) return;
    this.remove(slot);
    const inlet = new Inlet(table, rank, this.#wake);
    this.#inletOf.swap(slot, inlet);
    this.#connect(inlet, true);
  }

  override remove(slot: number): void {
    const inlet = this.#inletOf.swap(slot, undefined);
    if (inlet === undefined) return;
    for (const row of [...this.#changedRows(inlet), ...inlet.table.slots()])
      this.#claims.file(inlet.claims, row, []);
    this.#connect(inlet, false);
  }

  override settle(): void {
    const due = this.#due;
    const failing: Inlet<K, V>[] = [];
    let failure: Failure | undefined;
    // Catching one up can make it due again, which its turn here answers.
    this.follower.readSettings(() => {
      for (const inlet of due) {
        try {
          inlet.table.prepare();
        } catch (error) {
          failure ??= { error };
          failing.push(inlet);
        }
      }
    });
    this.#due = new Set(failing);
    for (const inlet of due) failure = this.#gather(inlet) ?? failure;
    this.#claims.settle();
    if (failure !== undefined) throw failure.error;
  }

  stop(): void {
    for (const inlet of this.#open) inlet.table.watchers.remove(inlet.feed);
    this.#isStopped = true;
  }

  inputs(): Table<unknown, unknown>[] {
    return [...this.#open].map((inlet) => inlet.table as Table<unknown, unknown>);
  }

  readonly #wake = (inlet: Inlet<K, V>): void => {
    this.#due.add(inlet);
    this.follower.schedule();
  };

  #connect(inlet: Inlet<K, V>, isOpen: boolean): void {
    if (this.#isStopped) return;
    if (isOpen) {
      inlet.table.watchers.add(inlet.feed);
      this.#open.add(inlet);
      this.#due.add(inlet);
    } else {
      inlet.table.watchers.remove(inlet.feed);
      this.#open.delete(inlet);
      this.#due.delete(inlet);
    }
    // Which views are under this one has changed.
    this.follower.subscriptions.failureProbe?.notify();
    onUndo(() => this.#connect(inlet, !isOpen));
  }

  #changedRows({ feed, table }: Inlet<K, V>): number[] {
    const slots: number[] = [];
    eachChangedRow(table, feed.log.take(), (slot) => slots.push(slot));
    return slots;
  }

  #gather(inlet: Inlet<K, V>): Failure | undefined {
    const { table, refused } = inlet;
    const isHashedAlike = table.keying?.strategy === this.output.keying?.strategy;
    const changed = this.#changedRows(inlet);
    const slots = inlet.isFilled ? changed.concat(refused.toArray()) : table.slots();
    let failure: Failure | undefined;
    onUndo(() => this.#open.has(inlet) && this.#due.add(inlet));
    assign(inlet, { isFilled: true });
    if (refused.size > 0) assign(inlet, { refused: new SlotSet() });
    for (const slot of slots) {
      const value = table.valueAt(slot);
      const entries = value === ABSENT ? [] : [[table.space.keyAt(slot), value] as const];
      if (value !== ABSENT) this.#values.meet(table, value);
      const hash = isHashedAlike ? table.space.hashAt(slot) : undefined;
      try {
        this.#claims.file(inlet.claims, slot, entries, inlet.rank, hash);
      } catch (error) {
        failure ??= { error };
        inlet.refused.include(slot);
        this.#due.add(inlet);
      }
    }
    return failure;
  }
}
