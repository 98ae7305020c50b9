import type { Failure } from "@tendril/core/internal";
import { ABSENT, type Maybe } from "../storage/absent.js";
import { SlotsByKey } from "../storage/slots-by-key.js";
import type { Table } from "../tracking/table.js";
import { eachChangedRow } from "./changed-rows.js";
import { Feed } from "./feed.js";
import type { Follower } from "./follower.js";
import type { SideInput } from "./rule.js";
import { ViewTracker } from "./subscriptions.js";

/** The view that a lookup serves. */
type Asker = Pick<
  Follower<unknown, unknown, unknown>,
  "site" | "schedule" | "markStale" | "sideInputs" | "feed" | "source"
>;

function prepare(table: { prepare(): void }): void {
  table.prepare();
}

/**
 * Lets each row of a view ask another table for one key, and has the row redone when the answer
 * changes. It is an index from that key to the rows. Like a subscription, it is not rolled back.
 */
export class Lookup<K, V> implements SideInput {
  readonly #view: Asker;
  readonly #feed: Feed<K, V>;
  readonly #tracker: ViewTracker;
  /** The rows, by the address of the key that each has asked for. */
  readonly #askers = new SlotsByKey();
  /** Whether rows have been answered by slot, which lasts until one of the two tables stops. */
  #isBySlot = false;
  #failure: Failure | undefined;

  constructor(
    view: object,
    private readonly table: Table<K, V>,
  ) {
    const asker = view as Asker;
    const wake = (): void => asker.schedule();
    this.#view = asker;
    this.#feed = new Feed(table, { hear: wake, hearFailure: wake });
    this.#tracker = new ViewTracker(asker);
    asker.sideInputs.push(this);
    asker.feed.parts.push(this.#askers);
    table.watchers.add(this.#feed);
  }

  /** The value of a key, for the row in `slot`. The table's strategy may throw. */
  get(slot: number, key: K): Maybe<V> {
    const { table } = this;
    const hash = table.space.hash(key);
    this.#askers.set(slot, table.space.address(key, hash));
    return table.valueAt(table.space.find(key, hash));
  }

  /** Whether the table has the row's own key. */
  has(slot: number): boolean {
    const { space } = this.#view.source;
    if (space !== this.table.space) return this.get(slot, space.keyAt(slot) as K) !== ABSENT;
    this.#isBySlot = true;
    return this.table.members.has(slot);
  }

  /** Throws the table's error, if any row would have asked. For the rule to call as it settles. */
  check(): void {
    if (this.#failure !== undefined && this.#view.source.members.size > 0)
      throw this.#failure.error;
  }

  inputs(): Table<unknown, unknown>[] {
    return [this.table as Table<unknown, unknown>];
  }

  collect(): void {
    const { table } = this;
    const view = this.#view;
    this.#failure = undefined;
    try {
      if (table.supply !== undefined) this.#tracker.run(prepare, table, undefined);
    } catch (error) {
      this.#failure = { error };
    }
    if (this.#isBySlot && view.source.space !== table.space) {
      this.#isBySlot = false;
      for (const slot of view.source.slots()) view.markStale(slot);
    }
    eachChangedRow(table, this.#feed.log.take(), (slot, key) => {
      if (this.#isBySlot) view.markStale(slot);
      else this.#markAskers(key, table.space.hashAt(slot));
    });
  }

  forget(slot: number): void {
    this.#askers.set(slot, ABSENT);
  }

  stop(): void {
    this.#tracker.stop();
    this.table.watchers.remove(this.#feed);
  }

  #markAskers(key: K, hash: number): void {
    for (const slot of this.#askers.slotsOf(this.table.space.address(key, hash)))
      this.#view.markStale(slot);
  }
}
