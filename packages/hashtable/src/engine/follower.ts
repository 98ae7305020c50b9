import type { Stop } from "@tendril/core";
import {
  currentSite,
  Derivation,
  type Failure,
  inTransaction,
  type Maker,
  noteWrite,
  onTransactionEnd,
  onUndo,
  own,
  type Site,
  swapReader,
} from "@tendril/core/internal";
import { ABSENT } from "../storage/absent.js";
import { SlotSet } from "../storage/slot-set.js";
import { Entry } from "../tracking/change-log.js";
import { isSameFailure, Supply } from "../tracking/supply.js";
import type { Table } from "../tracking/table.js";
import { undoWith } from "../tracking/undo.js";
import { EVERY_ROW, MOVED, type Previous } from "../tracking/watchers.js";
import { type Refresh, refreshing } from "../tracking/write-guard.js";
import { copyOut } from "./copy-out.js";
import { type Consumer, Feed } from "./feed.js";
import type { Rule, SideInput } from "./rule.js";
import { type Subscription, Subscriptions, ViewTracker } from "./subscriptions.js";

/** How many slots the bulk path takes at a time. V8 compiles a loop best if it is entered often. */
const BULK = 3000;

enum Stage {
  Unbuilt,
  Live,
  Stopped,
}

/**
 * The engine of every view. It takes a source's changes, runs the callback for each changed row,
 * tracks what that reads, owns what it makes and keeps its errors. Its rule files the results. It has
 * no subclasses, because V8 slows down code that meets objects of more than four shapes.
 *
 * A refresh inside a transaction records how to undo all that it does, so a rollback restores the
 * view exactly and calls no callback. Only tracked rows are redone, since what they owned is gone.
 */
export class Follower<K, V, Result> extends Derivation implements Refresh, Consumer, Maker {
  readonly site: Site = currentSite();
  readonly supply: Supply;
  readonly feed: Feed<K, V>;
  readonly subscriptions: Subscriptions = new Subscriptions(this);
  readonly sideInputs: SideInput[] = [];
  #settings: ViewTracker | undefined;
  #cycle: Failure | undefined;
  #stage = Stage.Unbuilt;
  /** Whether it was told to stop in the middle of a change, which it finishes first. */
  #isStopping = false;
  /** The source's error, as the last refresh found it. */
  #inherited: Failure | undefined;
  /** Whether it must copy its rows out when it stops, or has stopped and has yet to. */
  #needsCopy = false;

  /** @param derive - The user's code for one row. It runs tracked, and may throw. */
  constructor(
    readonly source: Table<K, V>,
    readonly output: Table<unknown, unknown>,
    readonly rule: Rule<K, Result>,
    private readonly derive: ((value: V, key: K) => Result) | undefined,
  ) {
    super();
    output.supply = this.supply = new Supply(this, output.subject);
    this.feed = new Feed(source, this);
    const { parts } = this.feed;
    parts.push(this.subscriptions);
    if (!output.isHeir) return;
    this.feed.heir = output as Table<K, unknown>;
    parts.push(output.members);
    if (!output.isBorrower) parts.push(output.values);
  }

  get subject(): string {
    return this.output.subject;
  }

  /** Builds the view, and gives it to the current owner. One that nobody can read keeps nothing. */
  start(stops: Stop[]): void {
    this.#needsCopy = this.output.isHeir && !this.output.isHidden;
    this.upstream?.pull();
    this.source.watchers.add(this.feed);
    stops.unshift(own(() => this.#stop()));
    this.run();
  }

  /** The tables that its rows are made from. */
  sources(): Table<unknown, unknown>[] {
    const others = this.sideInputs.flatMap((input) => input.inputs());
    return [this.source as Table<unknown, unknown>, ...others];
  }

  inputs(): (object | undefined)[] {
    return [...this.sources(), ...this.subscriptions.all, this.#settings];
  }

  drawsOn(table: object): boolean {
    const tables = new Set(this.sources());
    for (const { supply } of tables)
      if (supply?.view instanceof Follower)
        for (const next of supply.view.sources()) tables.add(next);
    return (tables as Set<object>).has(table);
  }

  hear(slot: number): void {
    // Rows are read one by one, so it cannot tell which state of this one it has seen.
    if (this.isRunning && slot !== EVERY_ROW) this.markStale(slot);
    this.schedule();
  }

  hearFailure(): void {
    // A row may have met the source's error untracked, as `onChange` does.
    for (const failed of (this.#inherited && this.subscriptions.failed?.allValues()) ?? [])
      if (isSameFailure(failed.failure, this.#inherited)) failed.invalidate();
    this.schedule();
  }

  markStale(slot: number): void {
    this.feed.stale ??= new SlotSet();
    this.feed.stale.include(slot);
  }

  /** Calls `read`, and makes the view due when what that read changes. Once for each refresh. */
  readSettings<T>(read: () => T): T {
    this.#settings ??= new ViewTracker(this);
    return this.#settings.run(read, undefined, undefined);
  }

  /** Runs a row's callback, and hands the result to the rule. */
  runRow(slot: number, known: Subscription | undefined = this.subscriptions.of(slot)): void {
    const { subscriptions, source, derive } = this;
    const tracker = known?.slots.size === 1 ? known : subscriptions.spare;
    try {
      const result =
        derive && tracker.run(derive, source.values.get(slot), source.space.keyAt(slot));
      this.rule.put?.(slot, result as Result);
      if (known !== undefined || !tracker.isIdle) subscriptions.file(slot, tracker, known);
    } catch (error) {
      tracker.fallBackOn(known);
      subscriptions.file(slot, tracker, known, { error });
    }
    if (inTransaction()) this.#recordRedoIfTracked(slot, known ?? subscriptions.of(slot));
  }

  /** Stops following a row: what it read, what it made, and its error. */
  forgetRow(slot: number): void {
    const known = this.subscriptions.of(slot);
    for (const input of this.sideInputs) input.forget?.(slot);
    if (known !== undefined) this.subscriptions.leave(slot, known);
    this.#recordRedoIfTracked(slot, known);
  }

  protected get upstream(): Derivation | undefined {
    return this.#stage === Stage.Stopped ? undefined : this.source.supply?.view;
  }

  protected get isTracking(): boolean {
    return (
      this.subscriptions.all.size + this.sideInputs.length > 0 || this.#settings?.isIdle === false
    );
  }

  protected refresh(): boolean {
    if (this.#stage === Stage.Stopped) return false;
    let failure: Failure | undefined;
    refreshing.push(this);
    try {
      this.#catchUp();
      this.rule.settle?.();
    } catch (error) {
      failure = { error };
    }
    refreshing.pop();
    this.subscriptions.spare.clear();
    this.#cycle = undefined;
    this.#inherited = this.source.supply?.failure;
    failure = this.#inherited ?? this.subscriptions.oldestFailure ?? failure;
    this.#conclude(failure);
    return failure !== undefined;
  }

  protected abandon(): void {
    if (this.#stage === Stage.Stopped) return;
    for (const subscription of this.subscriptions.woken) subscription.skip();
    this.#settings?.skip();
    this.#cycle ??= {
      error: new Error(`${this.subject}: cycle: its callbacks keep changing what they read`),
    };
    this.#conclude(this.#cycle);
  }

  #conclude(failure: Failure | undefined): void {
    this.#setFailure(failure);
    if (this.#isStopping) this.#tearDown();
  }

  #catchUp(): void {
    for (const input of this.sideInputs) input.collect?.();
    const { log, stale } = this.feed;
    const changes = log.take();
    undoWith(this, this.schedule);
    this.feed.stale = undefined;
    if (this.#stage === Stage.Unbuilt) this.#build(stale);
    else for (let at = 0; at < changes.length; at += Entry.Size) this.#follow(changes, at, stale);
    if (stale !== undefined) for (const slot of stale.toArray()) this.#freshen(slot, stale);
    if (this.subscriptions.woken.length > 0) this.#redoWoken();
  }

  #build(stale: SlotSet | undefined): void {
    this.#stage = Stage.Live;
    onUndo(() => {
      if (this.#stage === Stage.Live) this.#stage = Stage.Unbuilt;
    });
    if (this.rule.touch) this.rule.touch(EVERY_ROW, false);
    else if (stale || (this.derive && this.source.order) || this.subscriptions.all.size > 0)
      for (const slot of this.source.slots()) this.#freshen(slot, stale);
    else this.#runRows(this.source.members, undefined);
  }

  #follow(changes: unknown[], at: number, stale: SlotSet | undefined): void {
    const { source, rule } = this;
    const slot = changes[at] as number;
    const previous = changes[at + Entry.Previous] as Previous<V>;
    const key = changes[at + Entry.Key] as K;
    const heir = this.feed.heir;
    const isShown = heir?.members.has(slot);
    if (previous === MOVED) {
      rule.touch?.(slot, false);
      if (rule.keepsOrder && (isShown || slot === EVERY_ROW)) heir?.announceMove(slot);
      return;
    }
    const value = source.valueAt(slot);
    if (value !== ABSENT && source.areSame(previous, value)) return;
    // The source has changed the value of a row that is borrowed, so only the log knows the old one.
    if (heir && isShown && (heir.isBorrower || value === ABSENT))
      heir.changeWithKey(slot, heir.isBorrower ? previous : heir.values.get(slot), value, key);
    if (value === ABSENT) rule.remove?.(slot, key);
    this.#freshen(slot, stale, value !== ABSENT);
  }

  /** Redoes a row, or forgets it if it has gone. A lazy rule is told, and runs the row if it wants it. */
  #freshen(
    slot: number,
    stale: SlotSet | undefined,
    isThere = this.source.members.has(slot),
  ): void {
    if (stale?.has(slot)) {
      stale.delete(slot);
      undoWith(this, this.markStale, slot);
    }
    if (isThere && this.rule.touch === undefined) this.runRow(slot);
    else this.forgetRow(slot);
    if (isThere) this.rule.touch?.(slot, true);
  }

  #redoWoken(): void {
    for (const subscription of this.subscriptions.woken.splice(0)) {
      subscription.isListed = false;
      if (subscription.slots.size === 0 || !subscription.isOutdated()) continue;
      subscription.isBehind = true;
      this.#runRows(subscription.slots, subscription);
    }
  }

  /** Runs rows that are all in one subscription, or in none. */
  #runRows(slots: SlotSet, known: Subscription | undefined): void {
    const { source, subscriptions } = this;
    const { version } = source;
    for (let slot = slots.next(0); slot >= 0; slot = slots.next(slot + 1)) {
      const { spare } = subscriptions;
      if (source.members.has(slot)) this.runRow(slot, known);
      else this.forgetRow(slot);
      const isAlike = subscriptions.of(slot) === known && slots.size > 1 && spare.isSimple;
      if (isAlike && source.version === version && !inTransaction())
        slot = this.#runAlike(slots, slot, known);
    }
  }

  /**
   * The bulk path. The spare has just run the row in `slot`, and read one thing or none. This runs
   * the next rows as more of that run, until one reads or makes something more, and returns the last.
   */
  #runAlike(slots: SlotSet, slot: number, known: Subscription | undefined): number {
    const { source, derive, rule, subscriptions } = this;
    const { values, space, version } = source;
    const { spare } = subscriptions;
    const read = spare.lastSource;
    const end = slot + BULK;
    const outer = swapReader(spare);
    let failure: Failure | undefined;
    try {
      while (spare.lastSource === read && spare.isShareable && source.version === version) {
        // It is nearly always the very next, and then the processor need not wait to know.
        const next = slots.has(slot + 1) ? slot + 1 : slots.next(slot + 1);
        if (next < 0 || next >= end) break;
        slot = next;
        rule.put?.(slot, derive?.(values.get(slot), space.keyAt(slot)) as Result);
      }
    } catch (error) {
      failure = { error };
    }
    swapReader(outer);
    subscriptions.file(slot, spare, known, failure);
    return slot;
  }

  #recordRedoIfTracked(slot: number, subscription: Subscription | undefined): void {
    if (subscription !== undefined || this.sideInputs.length > 0)
      undoWith(this, this.markStale, slot);
  }

  #setFailure(failure: Failure | undefined): void {
    const known = this.supply.failure;
    if (isSameFailure(failure, known)) return;
    this.supply.setFailure(failure);
    // A view that is stopped before the rollback has no later refresh to put this right.
    undoWith(this, this.#setFailure, known);
    noteWrite();
    for (const table of this.rule.tables()) table.watchers.announceFailure();
  }

  #stop(): void {
    // Its last contents include the writes of a batch in progress.
    if (this.pull()) {
      this.#tearDown();
    } else {
      this.#isStopping = true;
      this.schedule();
    }
  }

  #tearDown(): void {
    this.#stage = Stage.Stopped;
    for (const subscription of [...this.subscriptions.all].reverse()) subscription.stop();
    this.#settings?.stop();
    for (const input of this.sideInputs) input.stop();
    this.#keepContents();
    // A rollback can undo the copy, and the log is needed to make another.
    if (inTransaction()) onTransactionEnd(() => this.#letGo());
    else this.#letGo();
  }

  #keepContents(): void {
    if (!this.#needsCopy) return;
    this.#needsCopy = false;
    const feeds: Feed<K, V>[] = [];
    for (let view: unknown = this; view instanceof Follower && view.output.isHeir; ) {
      feeds.push(view.feed);
      view = view.source.supply?.view;
    }
    copyOut(this.output as Table<K, unknown>, feeds);
    onUndo(() => {
      this.#needsCopy = true;
      // Before the views above it can catch up, and so lose the order that it shows.
      onTransactionEnd(() => this.#keepContents());
    });
  }

  #letGo(): void {
    this.#keepContents();
    this.source.watchers.remove(this.feed);
    this.supply.view = undefined;
  }
}
