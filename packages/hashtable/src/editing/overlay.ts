import { type Failure, inTransaction, onUndo } from "@tendril/core/internal";
import { eachChangedRow } from "../engine/changed-rows.js";
import { Feed } from "../engine/feed.js";
import { Operator } from "../engine/operator.js";
import type { SideInput } from "../engine/rule.js";
import { ABSENT } from "../storage/absent.js";
import type { Space } from "../storage/space.js";
import { tidy } from "../tracking/compaction.js";
import { Table } from "../tracking/table.js";
import { assign } from "../tracking/undo.js";
import type { Edit } from "./edit.js";
import { Layer } from "./layer.js";
import { LayerKeeper } from "./layer-keeper.js";
import type { PendingEdits } from "./pending-edits.js";

type Hashed<K> = readonly [key: K, hash: number];

/** How many lodgers may stay on after their edits, beyond a number in proportion to those pending. */
const SPARE_LODGINGS = 1000;

/**
 * The view behind `optimistic`. Its output is a {@link Layer} on the confirmed table, so it holds only
 * the rows that differ. Each refresh works out afresh the keys whose row or edits have changed.
 *
 * A row is shown in its confirmed slot. One that has none *lodges* in a hole. It stays there once it
 * is confirmed, since to the views below a move would be one row leaving and another coming.
 */
export class Overlay<K, V> extends Operator<K, V, never> implements SideInput {
  readonly #edits: PendingEdits<K, V>;
  readonly #editFeed: Feed<K, readonly Edit<V>[]>;
  readonly #layer: Layer<K, V>;
  readonly #keeper: LayerKeeper<K, V>;
  /** The key of each lodger, with its hash. */
  lodgers: Map<K, number> = new Map();
  /** The keys to work out. Between refreshes, those that the user's strategy threw for. */
  due: readonly Hashed<K>[] = [];

  constructor(subject: string, confirmed: Table<K, V>, edits: PendingEdits<K, V>) {
    const layer = new Layer(confirmed.space as Space<K, V>, subject);
    super(confirmed, new Table(subject, confirmed.equals, layer));
    const wake = (): void => this.follower.schedule();
    this.#edits = edits;
    this.#layer = layer;
    this.#keeper = new LayerKeeper(confirmed, layer, this.output);
    this.#editFeed = new Feed(edits.store, { hear: wake, hearFailure: wake });
    edits.store.watchers.add(this.#editFeed);
    this.follower.sideInputs.push(this);
  }

  /** It is here so that the follower runs no row. The layer starts with them all. */
  override touch(): void {}

  inputs(): Table<unknown, unknown>[] {
    return [this.#edits.store as Table<unknown, unknown>];
  }

  collect(): void {
    const { source, follower } = this;
    const { store } = this.#edits;
    let due = this.due.concat(
      changedKeys(source, follower.feed.log.net()),
      changedKeys(store, this.#editFeed.log.take()),
    );
    if (this.lodgers.size > store.members.size * 2 + SPARE_LODGINGS) {
      due = due.concat([...this.lodgers]);
      assign(this as Overlay<K, V>, { lodgers: new Map() });
    }
    assign(this as Overlay<K, V>, { due });
  }

  override settle(): void {
    const refused: Hashed<K>[] = [];
    let failure: Failure | undefined;
    for (const entry of this.due) {
      try {
        this.#show(...entry);
      } catch (error) {
        failure ??= { error };
        refused.push(entry);
      }
    }
    assign(this as Overlay<K, V>, { due: refused });
    if (failure !== undefined) throw failure.error;
  }

  stop(): void {
    this.#edits.store.watchers.remove(this.#editFeed);
    this.#keeper.stop();
  }

  #show(given: K, hash: number): void {
    const { source, output } = this;
    const { store } = this.#edits;
    const home = source.find(given, hash);
    const shown = output.find(given, hash);
    const pending = store.find(given, hash);
    const confirmed = source.valueAt(home);
    const row = pending < 0 ? confirmed : this.#edits.apply(store.values.get(pending), confirmed);
    if (row === ABSENT) {
      if (shown >= 0) this.#hide(shown);
    } else if (home >= 0 && !(shown >= 0 && this.lodgers.has(output.space.keyAt(shown)))) {
      if (shown >= 0 && shown !== home) this.#hide(shown);
      this.#write(home, source.space.keyAt(home), row);
    } else {
      const key = shown < 0 ? store.space.keyAt(pending) : output.space.keyAt(shown);
      this.#write(shown < 0 ? this.#reserve(key, hash) : shown, key, row);
      this.#setLodger(key, hash);
    }
  }

  #write(slot: number, key: K, row: V): void {
    const previous = this.output.valueAt(slot);
    if (!this.output.areSame(previous, row)) this.output.changeWithKey(slot, previous, row, key);
  }

  #hide(slot: number): void {
    this.#setLodger(this.output.space.keyAt(slot), undefined);
    this.output.write(slot, ABSENT);
  }

  #reserve(key: K, hash: number): number {
    if (this.source.space.isCrowded) tidy(this.source, false);
    return this.#layer.reserve(key, hash);
  }

  #setLodger(key: K, hash: number | undefined): void {
    const known = this.lodgers.get(key);
    if (known === hash) return;
    if (inTransaction()) onUndo(() => this.#setLodger(key, known));
    if (hash === undefined) this.lodgers.delete(key);
    else this.lodgers.set(key, hash);
  }
}

/** The keys of a log's entries, without those that are as they were. */
function changedKeys<K, V>(table: Table<K, V>, entries: unknown[]): Hashed<K>[] {
  const keys: Hashed<K>[] = [];
  eachChangedRow(table, entries, (slot, key) => keys.push([key, table.space.hashAt(slot)]));
  return keys;
}
