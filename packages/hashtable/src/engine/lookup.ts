import type { Failure } from "@tendril/core/internal";
import { ABSENT, type Maybe } from "../storage/absent.js";
import { Column } from "../storage/column.js";
import { Dictionary } from "../storage/dictionary.js";
import type { Renumbering } from "../storage/renumbering.js";
import { Entry } from "../tracking/change-log.js";
import type { Table } from "../tracking/table.js";
import { MOVED, type Previous } from "../tracking/watchers.js";
import { Feed } from "./feed.js";
import type { Follower } from "./follower.js";
import type { SideInput } from "./rule.js";
import { ViewTracker } from "./subscriptions.js";

/** The rows that have asked for the keys at one address. They are a list, linked through columns. */
interface Askers {
  readonly address: unknown;
  newest: number | undefined;
}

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
  readonly #byAddress = new Dictionary<unknown, Askers>();
  readonly #askersOf = new Column<Askers>();
  readonly #older = new Column<number | undefined>();
  readonly #newer = new Column<number | undefined>();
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
    asker.feed.parts.push(this);
    table.watchers.add(this.#feed);
  }

  /** The value of a key, for the row in `slot`. The table's strategy may throw. */
  get(slot: number, key: K): Maybe<V> {
    const { table } = this;
    const hash = table.space.hash(key);
    this.#file(slot, table.space.address(key, hash));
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
    const changes = this.#feed.log.take();
    for (let at = 0; at < changes.length; at += Entry.Size) {
      const slot = changes[at] as number;
      const previous = changes[at + Entry.Previous] as Previous<V>;
      if (previous === MOVED || table.areSame(previous, table.valueAt(slot))) continue;
      if (this.#isBySlot) view.markStale(slot);
      else this.#markAskers(changes[at + Entry.Key] as K, table.space.hashAt(slot));
    }
  }

  forget(slot: number): void {
    const askers = this.#askersOf.get(slot);
    if (askers === undefined) return;
    const older = this.#older.get(slot);
    const newer = this.#newer.get(slot);
    for (const column of [this.#askersOf, this.#older, this.#newer]) column.set(slot, undefined);
    if (older !== undefined) this.#newer.set(older, newer);
    if (newer === undefined) askers.newest = older;
    else this.#older.set(newer, older);
    if (askers.newest === undefined) this.#byAddress.swap(askers.address, undefined);
  }

  renumber(moved: Renumbering): void {
    const asked = this.#byAddress
      .allValues()
      .flatMap((askers) => this.#slotsOf(askers).map((slot) => [slot, askers.address] as const));
    for (const [slot] of asked) this.forget(slot);
    for (const column of [this.#askersOf, this.#older, this.#newer]) column.take();
    for (const [slot, address] of asked) if (moved[slot] >= 0) this.#file(moved[slot], address);
  }

  stop(): void {
    this.#tracker.stop();
    this.table.watchers.remove(this.#feed);
  }

  #markAskers(key: K, hash: number): void {
    const askers = this.#byAddress.get(this.table.space.address(key, hash));
    for (const slot of this.#slotsOf(askers)) this.#view.markStale(slot);
  }

  #slotsOf(askers: Askers | undefined): number[] {
    const slots: number[] = [];
    for (let slot = askers?.newest; slot !== undefined; slot = this.#older.get(slot))
      slots.push(slot);
    return slots;
  }

  #file(slot: number, address: unknown): void {
    let askers = this.#byAddress.get(address);
    if (askers !== undefined && askers === this.#askersOf.get(slot)) return;
    this.forget(slot);
    if (askers === undefined) {
      askers = { address, newest: undefined };
      this.#byAddress.swap(address, askers);
    }
    if (askers.newest !== undefined) this.#newer.set(askers.newest, slot);
    this.#older.set(slot, askers.newest);
    askers.newest = slot;
    this.#askersOf.set(slot, askers);
  }
}
