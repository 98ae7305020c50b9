import { batch, detached, type Stop, untracked } from "@tendril/core";
import {
  type AbortSignal,
  flush,
  flushQuietly,
  isTracking,
  label,
  type NumberRule,
  OwedCalls,
  POSITIVE,
  readNumber,
  readOptions,
  requireFunction,
} from "@tendril/core/internal";
import { normalize } from "../keys/hash.js";
import { keyingOf } from "../keys/keying.js";
import type { Change } from "../tracking/change.js";
import { readSlot } from "../tracking/key-question.js";
import { peekValue } from "../tracking/reads.js";
import { Table } from "../tracking/table.js";
import { guardWrite, refreshing } from "../tracking/write-guard.js";
import { allOrNothing } from "../tracking/writes.js";
import { CacheKeeper, type EvictionReason, type Limits } from "./cache-keeper.js";
import { CacheLoads } from "./cache-loads.js";
import { CacheSpace } from "./cache-space.js";
import { eachEntry, requireIterable } from "./entries.js";
import { HashTable, type HashTableOptions, TABLE } from "./hash-table.js";

/** The options of a {@link CacheTable}. It needs `capacity`, `ttl` or both. */
export interface CacheTableOptions<K, V> extends HashTableOptions<K, V> {
  /** The most entries that it holds. Beyond that, the least recently used is evicted. */
  capacity?: number;
  /** How many milliseconds after it was last set an entry expires. */
  ttl?: number;
  /** Called when effects run, for each entry that was evicted or has expired. */
  onEvict?: (value: V, key: K, reason: EvictionReason) => void;
}

/** The options of a {@link CacheTable}'s `set`. */
export interface CacheEntryOptions {
  /** This entry's own lifetime in milliseconds, until it is next set. `Infinity` for none. */
  ttl?: number;
}

/** What `getOrLoad` gives a load, beside the key. */
export interface CacheLoadContext {
  /** Aborts if the key is set or deleted before the load has ended. */
  readonly signal: AbortSignal;
}

const LIFETIME: NumberRule = {
  expected: "a positive number of milliseconds",
  allows: (value) => value > 0,
};

function readLimits<K, V>(subject: string, options: CacheTableOptions<K, V>): Limits<K, V> {
  if (options.capacity === undefined && options.ttl === undefined) {
    throw new TypeError(`${subject}: it needs a capacity, a ttl or both`);
  }
  const { capacity = Infinity, ttl = Infinity, onEvict } = options;
  readNumber(subject, "capacity", capacity, POSITIVE);
  readNumber(subject, "ttl", ttl, LIFETIME);
  if (onEvict !== undefined) requireFunction(subject, "onEvict", onEvict);
  return { capacity, ttl, onEvict };
}

/**
 * A {@link HashTable} that forgets: the least recently used entry when it is full, and entries that
 * have expired. Readers and views see either as a delete. Operations cost O(1) amortised, or O(log n)
 * where entries have different lifetimes.
 *
 * Every operation first removes what has expired, except inside a computed, an effect or a view's
 * callback. Its one timer keeps neither the process nor the cache alive.
 *
 * @example
 * ```ts
 * const users = new CacheTable<number, User>(null, { capacity: 500, ttl: 60_000 });
 * const user = await users.getOrLoad(7, (id, { signal }) => fetchUser(id, signal));
 * ```
 */
export class CacheTable<K, V> extends HashTable<K, V> {
  readonly #table: Table<K, V>;
  readonly #keeper: CacheKeeper<K, V>;
  readonly #loads: CacheLoads<K, V>;

  /**
   * @param entries The initial `[key, value]` pairs, or `null` for none.
   * @param options `capacity`, `ttl` or both, with `onEvict` and a table's options.
   * @throws TypeError or RangeError for a bad option, or if there is neither limit.
   */
  constructor(
    entries: Iterable<readonly [K, V]> | null | undefined,
    options: CacheTableOptions<NoInfer<K>, V>,
  ) {
    const given = readOptions("CacheTable", options);
    const { keys, equals, name } = given;
    const subject = label("CacheTable", name);
    const limits = readLimits(subject, given);
    if (equals !== undefined) requireFunction(subject, "equals", equals);
    const space = new CacheSpace<K, V>(keyingOf(subject, keys), subject);
    const table = new Table(subject, equals, space);
    super(null, { [TABLE]: table } as HashTableOptions<K, V>);
    const calls = new OwedCalls(`${subject}: cycle: onEvict keeps causing evictions`);
    const keeper = new CacheKeeper(table, limits, calls);
    this.#table = table;
    this.#keeper = keeper;
    this.#loads = new CacheLoads(table, calls);
    eachEntry(subject, entries ?? [], (key, value) => keeper.load(key, value));
    keeper.endLoading();
    calls.start();
    flush();
  }

  override get [Symbol.toStringTag](): string {
    return "CacheTable";
  }

  /**
   * A key's value, which counts as use. Its readers wake when that value changes, appears or goes.
   *
   * @param key The key to look up.
   */
  override get(key: K): V | undefined {
    const slot = this.#use(key);
    return slot < 0 ? undefined : this.#table.values.get(slot);
  }

  /**
   * A key's value. It does not count as use, and subscribes nothing.
   *
   * @param key The key to look up.
   */
  peek(key: K): V | undefined {
    this.#keeper.catchUp();
    return peekValue(this.#table, key);
  }

  /**
   * Gives a key a value. That counts as use and starts the entry's life again, even if the value is
   * the same. Over capacity, the least recently used entry goes in the same batch.
   *
   * @param key The key to set.
   * @param value Its new value.
   * @param options A `ttl` for this entry alone, until it is next set.
   * @throws TypeError or RangeError for a bad `ttl`.
   */
  override set(key: K, value: V, options?: CacheEntryOptions): this {
    const keeper = this.#keeper;
    const ttl = options === undefined ? keeper.limits.ttl : this.#readTtl(options);
    keeper.catchUp();
    this.#store(key, value, ttl);
    flush();
    return this;
  }

  /**
   * A promise of a key's value. If it has none, `load` is called now, untracked and with no owner, and
   * its result is stored. Calls that overlap share one load. It subscribes as `get` does.
   *
   * A failure rejects the callers, and is not stored. If the key is set or deleted meanwhile, the
   * signal aborts, and whatever the load gives goes to its callers but is not stored.
   *
   * @param key The key to look up.
   * @param load Gets the key and an abort signal, and returns the value or a promise of it.
   */
  getOrLoad(key: K, load: (key: K, context: CacheLoadContext) => V | PromiseLike<V>): Promise<V> {
    const table = this.#table;
    requireFunction(table.subject, "load", load);
    const slot = this.#use(key);
    if (slot >= 0) return Promise.resolve(table.values.get(slot));
    return this.#loads.find(key)?.promise ?? this.#startLoad(normalize(key), load);
  }

  override getOrInsert(key: K, value: V): V {
    return this.getOrInsertComputed(key, () => value);
  }

  override getOrInsertComputed(key: K, create: (key: K) => V): V {
    const table = this.#table;
    requireFunction(table.subject, "create", create);
    this.#keeper.catchUp();
    return batch(() => {
      const isNew = table.find(key) < 0;
      const load = this.#loads.find(key);
      const value = super.getOrInsertComputed(key, create);
      if (!isNew) this.#keeper.use(table.find(key));
      this.#loads.cancel(load);
      this.#keeper.trim();
      return value;
    });
  }

  override update(key: K, change: (value: V | undefined) => V): V {
    requireFunction(this.#table.subject, "change", change);
    const value = untracked(() => change(this.peek(key)));
    this.#store(key, value, this.#keeper.limits.ttl);
    flush();
    return value;
  }

  override patch<Fields extends Partial<V>>(
    key: K,
    fields: (
      row: V,
    ) => Fields & Record<Exclude<keyof Fields, V extends unknown ? keyof V : never>, never>,
  ): V;
  override patch(key: K, fields: Partial<V>): V;
  override patch(key: K, fields: unknown): V {
    let row: V | undefined;
    this.#writeAll(() => {
      row = super.patch(key, fields as Partial<V>);
      this.#renew(key);
    });
    return row as V;
  }

  override delete(key: K): boolean {
    this.#keeper.catchUp();
    return batch(() => {
      const load = this.#loads.find(key);
      const wasThere = super.delete(key);
      this.#loads.cancel(load);
      return wasThere;
    });
  }

  override clear(): void {
    this.#keeper.catchUp();
    batch(() => {
      super.clear();
      this.#loads.cancelAll();
    });
  }

  override replace(entries: Iterable<readonly [K, V]>): void {
    const pairs: [K, V][] = [];
    untracked(() => eachEntry(this.#table.subject, entries, (...pair) => pairs.push(pair)));
    this.#writeAll(() => {
      super.replace(pairs);
      for (const [key] of pairs) this.#renew(key);
      this.#loads.cancelAll();
    });
  }

  override apply(changes: Iterable<Change<K, V>>): void {
    requireIterable(this.#table.subject, "changes", changes);
    const list = untracked(() => [...changes]);
    this.#writeAll(() => {
      super.apply(list);
      for (const { key } of list) {
        this.#renew(key);
        this.#loads.cancel(this.#loads.find(key));
      }
    });
  }

  // These differ from a table's only in that they first remove what has expired.

  override get size(): number {
    this.#keeper.catchUp();
    return super.size;
  }

  override has(key: K): boolean {
    this.#keeper.catchUp();
    return super.has(key);
  }

  override keys(): MapIterator<K> {
    this.#keeper.catchUp();
    return super.keys();
  }

  override values(): MapIterator<V> {
    this.#keeper.catchUp();
    return super.values();
  }

  override entries(): MapIterator<[K, V]> {
    this.#keeper.catchUp();
    return super.entries();
  }

  override [Symbol.iterator](): MapIterator<[K, V]> {
    return this.entries();
  }

  override forEach(callback: (value: V, key: K, table: this) => void, thisArg?: unknown): void {
    this.#keeper.catchUp();
    super.forEach(callback, thisArg);
  }

  override onChange(listener: (changes: readonly Change<K, V>[]) => void): Stop {
    this.#keeper.catchUp();
    return super.onChange(listener);
  }

  /** A key's slot, or -1. It subscribes, and counts as use. */
  #use(key: K): number {
    const table = this.#table;
    this.#keeper.catchUp();
    const hash = table.space.hash(key);
    const slot = table.space.find(key, hash);
    if (isTracking()) readSlot(table, slot, key, hash, false);
    if (slot >= 0) this.#keeper.use(slot);
    return slot;
  }

  /** The caller flushes. */
  #store(key: K, value: V, ttl: number): void {
    const table = this.#table;
    const keeper = this.#keeper;
    if (refreshing.length > 0) guardWrite(table);
    const load = this.#loads.find(key);
    const hash = table.space.hash(key);
    let slot = table.space.find(key, hash);
    const { version } = table;
    if (slot < 0) slot = table.insert(key, hash, value);
    else table.write(slot, value);
    // The keeper hears only of a change, and gives it the usual lifetime.
    if (table.version === version || ttl !== keeper.limits.ttl) keeper.renew(slot, ttl);
    this.#loads.cancel(load);
    keeper.trim();
  }

  #renew(key: K): void {
    const slot = this.#table.find(key);
    if (slot >= 0) this.#keeper.renew(slot, this.#keeper.limits.ttl);
  }

  /** It evicts only at the end, since a later write may make room. */
  #writeAll(write: () => void): void {
    this.#keeper.catchUp();
    allOrNothing(() => {
      write();
      this.#keeper.trim();
    });
  }

  #startLoad(key: K, load: (key: K, context: CacheLoadContext) => V | PromiseLike<V>): Promise<V> {
    const table = this.#table;
    const run = (signal: AbortSignal): V | PromiseLike<V> => detached(() => load(key, { signal }));
    return this.#loads.start(key, table.space.hash(key), run, (value) => {
      this.#keeper.catchUp();
      // An undo can bring the key back without cancelling the load.
      if (table.find(key) < 0) this.#store(key, value, this.#keeper.limits.ttl);
      flushQuietly();
    });
  }

  #readTtl(options: CacheEntryOptions): number {
    const { subject } = this.#table;
    const { ttl = this.#keeper.limits.ttl } = readOptions(subject, options);
    return readNumber(subject, "ttl", ttl, LIFETIME);
  }
}
