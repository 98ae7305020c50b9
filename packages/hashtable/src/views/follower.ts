import { batch, type Stop } from "@tendril/core";
import {
  currentSite,
  Derivation,
  type Failure,
  inTransaction,
  noteWrite,
  onUndo,
  own,
  type Site,
  type Tracker,
} from "@tendril/core/internal";
import { ABSENT, type Edit, type Maybe } from "../storage/edit.js";
import { SlotStore } from "../storage/slot-store.js";
import { NEW_KEY } from "../storage/store.js";
import { Supply } from "../tracking/supply.js";
import type { Table } from "../tracking/table.js";
import { type Refresh, refreshing } from "../tracking/write-guard.js";
import { RowTracker, type TrackerHost } from "./row-tracker.js";
import { SourceFeed } from "./source-feed.js";

/** The part of a view that differs from one kind to another: where the rows go. */
export interface Rule<K, V, Derived> {
  /**
   * Files what a row became, in place of what it was. If it throws, it has changed nothing. `slot` is
   * the row's in the source, which is a good guess for a store that has had the same keys. In
   * the first build it is `NEW_KEY`, which may be given only to a store that is keyed by row.
   */
  put(key: K, hash: number, derived: Derived, value: V, slot: number): void;
  /** Forgets a row, which it may never have been given. It does not throw. */
  remove(key: K, hash: number): void;
  /** Finishes a refresh. What it throws is the view's error until the next one. */
  settle(): void;
  /** Every table that shows the view's error. */
  tables(): Iterable<Pick<Table<unknown, unknown>, "watchers">>;
  /** A second table that its rows are made from. */
  readonly right?: { readonly supply: Supply | undefined };
  /** What it tracks apart from its rows. */
  readonly bounds?: Tracker & { readonly isReactive: boolean };
  /** Called once, when the view has stopped. */
  release?(): void;
}

/**
 * The engine of every view. It follows a source row by row, tracks what each row's callback reads,
 * owns what the callback makes, and keeps errors. Its rule files the results. It has no subclasses,
 * because V8 slows down code that meets objects of more than four shapes.
 *
 * A refresh inside a transaction records how to undo all that it does, so a rollback restores the
 * view exactly and calls no callback. Only tracked rows are redone, since what they owned is gone.
 */
export class Follower<K, V, Derived> extends Derivation implements Refresh, TrackerHost<K, V> {
  readonly site: Site = currentSite();
  readonly supply: Supply;
  private readonly feed: SourceFeed<K, V> = new SourceFeed(this);
  private trackers: SlotStore<K, RowTracker<K, V>> | undefined = undefined;
  /** Runs the rows that have no tracker. It becomes a row's own only if that row needs one. */
  private spare: RowTracker<K, V> = new RowTracker(this);
  private woken: RowTracker<K, V>[] = [];
  /** The rows that threw, oldest first. Finding the first of a `Set` that is being emptied is O(n). */
  private failed: SlotStore<K, Failure> | undefined = undefined;
  /** The source's error, as the last refresh found it. */
  private inherited: Failure | undefined = undefined;
  private cycle: Failure | undefined = undefined;
  private isBuilt = false;
  private isStopped = false;

  constructor(
    readonly subject: string,
    private readonly source: Table<K, V>,
    /** The user's code for one row. It runs tracked, and may throw. */
    private readonly derive: (value: V, key: K) => Derived,
    private readonly rule: Rule<K, V, Derived>,
  ) {
    super();
    this.supply = new Supply(this, subject);
  }

  /** Builds the view, and gives it to the current owner. */
  start(): Stop {
    let stop: Stop | undefined;
    try {
      return batch(() => {
        this.upstream?.pull();
        this.source.watch(this.feed);
        stop = own(() => this.#stop());
        this.run();
        return stop;
      });
    } catch (error) {
      // A callback's write woke an effect, which threw. The caller will have no view to stop.
      stop?.();
      throw error;
    }
  }

  wake(tracker: RowTracker<K, V>): void {
    if (!tracker.isListed) this.woken.push(tracker);
    tracker.isListed = true;
    this.schedule();
  }

  /** Wakes the rows that threw the source's error. They may have met it untracked, as `onChange` does. */
  retryInherited(): void {
    const inherited = this.inherited;
    if (inherited === undefined) return;
    this.failed?.scan((key, hash, { error }) => {
      if (Object.is(error, inherited.error)) this.trackers?.getExact(key, hash)?.invalidate();
    });
  }

  drawsOn(table: object): boolean {
    const tables = new Set(this.#sources());
    for (const { supply } of tables) {
      if (supply?.view instanceof Follower)
        for (const source of supply.view.#sources()) tables.add(source);
    }
    return (tables as Set<object>).has(table);
  }

  protected get upstream(): Derivation | undefined {
    return this.source.supply?.view;
  }

  protected get isTracking(): boolean {
    return this.trackers !== undefined || this.rule.bounds?.isReactive === true;
  }

  protected refresh(): void {
    if (this.isStopped) return;
    let failure: Failure | undefined;
    refreshing.push(this);
    try {
      this.#followSource();
      if (this.woken.length > 0) this.#redoWoken();
      this.rule.settle();
    } catch (error) {
      failure = { error };
    } finally {
      refreshing.pop();
    }
    this.cycle = undefined;
    this.inherited = this.source.supply?.failure;
    failure = this.inherited ?? this.failed?.valueAt(this.failed.firstSlot()) ?? failure;
    const known = this.supply.failure;
    if (failure !== known) this.#setFailure(failure);
    this.retryRefused(known !== undefined && known === this.supply.failure);
    if (this.isStopped) this.#tearDown();
  }

  protected abandon(): void {
    for (const tracker of this.woken) tracker.skip();
    this.rule.bounds?.skip();
    this.cycle ??= {
      error: new Error(`${this.subject}: cycle: its callbacks keep changing what they read`),
    };
    this.#setFailure(this.cycle);
  }

  #sources(): { readonly supply: Supply | undefined }[] {
    return this.rule.right === undefined ? [this.source] : [this.source, this.rule.right];
  }

  #followSource(): void {
    if (!this.isBuilt) {
      this.#build();
      return;
    }
    const only = this.feed.takeOnly();
    if (only !== undefined) this.#follow(only);
    else for (const edit of this.feed.take()) this.#follow(edit);
  }

  #follow({ key, hash, previous, value, slot }: Edit<K, V>): void {
    if (!this.source.areSame(previous, value)) this.#redo(key, hash, value, slot);
  }

  #build(): void {
    this.feed.take();
    this.isBuilt = true;
    onUndo(() => {
      this.isBuilt = false;
    });
    const { source } = this;
    const { version } = source;
    // If a callback makes the source change under the scan, a key may come round twice.
    source.sequence.scan((key, hash, value) =>
      this.#redo(key, hash, value, source.version === version ? NEW_KEY : -1),
    );
  }

  #redoWoken(): void {
    const woken = this.woken;
    this.woken = [];
    for (const tracker of woken) {
      tracker.isListed = false;
      if (!tracker.isOutdated()) continue;
      const { key, hash } = tracker;
      const { previous, slot } = this.source.store.planExact(key, hash, ABSENT);
      this.#redo(key, hash, previous, slot);
    }
  }

  #redo(key: K, hash: number, value: Maybe<V>, slot: number): void {
    const known = this.trackers?.getExact(key, hash);
    const tracker = known ?? this.spare;
    let failure: Failure | undefined;
    if (value === ABSENT) {
      this.rule.remove(key, hash);
    } else {
      try {
        this.rule.put(key, hash, tracker.run(this.derive, value, key), value, slot);
      } catch (error) {
        failure = { error };
      }
    }
    const isNeeded = value !== ABSENT && (failure !== undefined || !tracker.isIdle);
    if (known === undefined && !isNeeded) return;
    if (inTransaction()) this.#recordRedo(key, hash);
    if (failure !== undefined || this.failed !== undefined) this.#setRowFailure(key, hash, failure);
    if (!isNeeded) this.#drop(tracker);
    else if (known === undefined) this.#adoptSpare(key, hash);
  }

  #adoptSpare(key: K, hash: number): RowTracker<K, V> {
    const tracker = this.spare;
    this.spare = new RowTracker(this);
    tracker.key = key;
    tracker.hash = hash;
    this.trackers ??= new SlotStore();
    this.trackers.append(key, hash, tracker);
    return tracker;
  }

  #setRowFailure(key: K, hash: number, failure: Failure | undefined): void {
    this.failed ??= new SlotStore();
    this.failed.swapExact(key, hash, failure);
    if (this.failed.size === 0) this.failed = undefined;
  }

  #drop(tracker: RowTracker<K, V>): void {
    this.trackers?.swapExact(tracker.key, tracker.hash, undefined);
    if (this.trackers?.size === 0) this.trackers = undefined;
    tracker.stop();
  }

  #recordRedo(key: K, hash: number): void {
    onUndo(() => {
      if (this.isStopped) return;
      const tracker = this.trackers?.getExact(key, hash) ?? this.#adoptSpare(key, hash);
      tracker.invalidate();
    });
  }

  #setFailure(failure: Failure | undefined): void {
    const known = this.supply.failure;
    if (!this.supply.setFailure(failure)) return;
    // A view that is stopped before the rollback has no later refresh to put this right.
    if (inTransaction()) this.#recordFailure(known);
    noteWrite();
    for (const table of this.rule.tables()) table.watchers?.announceFailure();
  }

  #recordFailure(known: Failure | undefined): void {
    onUndo(() => this.#setFailure(known));
  }

  #stop(): void {
    // Its last contents include the writes of a batch in progress.
    this.pull();
    this.isStopped = true;
    // One that is stopped by its own callback finishes that refresh first.
    if (!refreshing.includes(this)) this.#tearDown();
  }

  #tearDown(): void {
    this.source.unwatch(this.feed);
    this.supply.view = undefined;
    const trackers: RowTracker<K, V>[] = [];
    this.trackers?.scan((_key, _hash, tracker) => trackers.push(tracker));
    for (const tracker of trackers.reverse()) tracker.stop();
    this.rule.bounds?.stop();
    this.rule.release?.();
  }
}
