import {
  Alarm,
  flushQuietly,
  inTransaction,
  isInsideReader,
  type OwedCalls,
  onTransactionEnd,
  onUndo,
  unrecorded,
} from "@tendril/core/internal";
import { ABSENT, type Maybe } from "../storage/absent.js";
import { Deadlines } from "../storage/deadlines.js";
import type { Renumbering } from "../storage/renumbering.js";
import { SlotChain } from "../storage/slot-chain.js";
import type { Table } from "../tracking/table.js";
import type { Previous, Watcher } from "../tracking/watchers.js";
import { refreshing } from "../tracking/write-guard.js";
import { loadValue } from "../tracking/writes.js";

/** Why a cache removed an entry. */
export type EvictionReason = "capacity" | "expired";

/** A cache's options, checked. `Infinity` stands for no limit. */
export interface Limits<K, V> {
  readonly capacity: number;
  readonly ttl: number;
  readonly onEvict: ((value: V, key: K, reason: EvictionReason) => void) | undefined;
}

/**
 * Keeps a table within a cache's limits. It watches the table, so it knows of every write whichever
 * way that came, and lives for as long as anything can still see the table.
 */
export class CacheKeeper<K, V> implements Watcher<K, V> {
  previous: Watcher<K, V> | undefined = undefined;
  next: Watcher<K, V> | undefined = undefined;
  /** Every entry, from the least recently used to the most. */
  readonly #byUse = new SlotChain();
  readonly #deadlines = new Deadlines();
  /** Never later than the earliest deadline. It is not moved back each time that entry goes. */
  readonly #alarm = new Alarm(() => this.#expire(), "weak");

  constructor(
    private readonly table: Table<K, V>,
    readonly limits: Limits<K, V>,
    private readonly calls: OwedCalls,
  ) {
    table.watchers.add(this);
  }

  /** Sets a key of a cache that is still being made. No transaction undoes that. */
  load(key: K, value: V): void {
    const { space } = this.table;
    const { length } = space;
    loadValue(space, key, value);
    const slot = space.length > length ? length : space.find(key);
    if (slot < length) this.#byUse.remove(slot);
    this.#byUse.insert(slot);
    this.#deadlines.set(slot, deadlineIn(this.limits.ttl));
  }

  /** Drops what was loaded beyond the capacity, and starts the timer. */
  endLoading(): void {
    const { space } = this.table;
    while (this.#isOverfull) {
      const slot = this.#byUse.first;
      this.#oweEviction(slot, "capacity");
      this.#byUse.remove(slot);
      this.#deadlines.set(slot, Infinity);
      space.remove(slot);
    }
    if (space.isWasteful) this.renumber(space.compact());
    this.#setAlarm();
  }

  /** Makes an entry the most recently used. */
  use(slot: number): void {
    if (inTransaction()) this.#recordUndo(slot, true, true);
    this.#byUse.remove(slot);
    this.#byUse.insert(slot);
  }

  /** Uses an entry, and starts its life again. */
  renew(slot: number, ttl: number): void {
    this.use(slot);
    this.#setDeadline(slot, deadlineIn(ttl));
  }

  /** Evicts what is beyond the capacity. The caller flushes. */
  trim(): void {
    while (this.#isOverfull) this.#evict(this.#byUse.first, "capacity");
  }

  /** Does what a late timer has yet to do, unless a reader is running, whose data must hold still. */
  catchUp(): void {
    const { earliest } = this.#deadlines;
    if (earliest === Infinity || performance.now() < earliest) return;
    if (refreshing.length === 0 && !isInsideReader()) this.#expire();
  }

  hear(slot: number, previous: Previous<V>, value: Maybe<V>, _key: K, isUndo: boolean): void {
    if (isUndo) return;
    if (inTransaction()) this.#recordUndo(slot, previous !== ABSENT, value !== ABSENT);
    if (previous !== ABSENT) this.#byUse.remove(slot);
    if (value !== ABSENT) this.#byUse.insert(slot);
    this.#setDeadline(slot, value === ABSENT ? Infinity : deadlineIn(this.limits.ttl));
  }

  hearFailure(): void {}

  renumber(moved: Renumbering): void {
    this.#byUse.renumber(moved);
    this.#deadlines.renumber(moved);
  }

  get #isOverfull(): boolean {
    return this.table.members.size > this.limits.capacity;
  }

  #expire(): void {
    const deadlines = this.#deadlines;
    const now = performance.now();
    // The passing of time is no part of an edit that an `UndoStack` is recording.
    unrecorded(() => {
      while (deadlines.earliest <= now) this.#evict(deadlines.first, "expired");
    });
    this.#setAlarm();
    flushQuietly();
  }

  #evict(slot: number, reason: EvictionReason): void {
    const { table } = this;
    if (this.limits.onEvict !== undefined) this.#oweEviction(slot, reason);
    table.change(slot, table.values.get(slot), ABSENT);
  }

  #oweEviction(slot: number, reason: EvictionReason): void {
    const { onEvict } = this.limits;
    const [value, key] = [this.table.values.get(slot), this.table.space.keyAt(slot)];
    this.calls.add(() => onEvict?.(value, key, reason));
  }

  #setDeadline(slot: number, time: number): void {
    if (time === this.#deadlines.timeOf(slot)) return;
    this.#deadlines.set(slot, time);
    this.#setAlarm();
  }

  #setAlarm(): void {
    const { earliest } = this.#deadlines;
    if (earliest < this.#alarm.time || earliest === Infinity) this.#alarm.set(earliest);
  }

  /** For a slot that is about to join, leave or move in the order of use, and may get a new deadline. */
  #recordUndo(slot: number, wasThere: boolean, staysThere: boolean): void {
    const next = wasThere ? this.#byUse.next(slot) : undefined;
    const restoreDeadline = this.#deadlines.restorer(slot);
    onUndo(() => {
      if (staysThere) this.#byUse.remove(slot);
      if (wasThere) this.#byUse.insert(slot, next);
      restoreDeadline();
      this.#setAlarm();
    });
    // An `UndoStack` puts keys back without the cache's methods, always in a transaction.
    if (!wasThere && this.#isOverfull) onTransactionEnd(() => this.trim());
  }
}

function deadlineIn(ttl: number): number {
  return ttl === Infinity ? ttl : performance.now() + ttl;
}
