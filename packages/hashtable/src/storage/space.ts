import { hashNumber, isIdentical, normalize } from "../keys/hash.js";
import type { Keying } from "../keys/keying.js";
import { ABSENT } from "./absent.js";
import { Column } from "./column.js";
import {
  candidate,
  capacityOf,
  createIndex,
  enter,
  type HashIndex,
  slotIn,
  vacate,
} from "./hash-index.js";
import type { Renumbering } from "./renumbering.js";
import { SlotSet } from "./slot-set.js";
import type { Trail } from "./trail.js";

/** The most entries that V8's `Map` holds. A space keeps to the same number of slots. */
export const MOST_SLOTS = 2 ** 24;

/**
 * Gives each key a slot, in order of arrival, and keeps a value there. A key that leaves makes a
 * hole, and slots change only when `compact` closes the holes up.
 *
 * Keys that count up by one, as ids do, tell their own slots. Any others need an index, which is
 * made when a key is first looked for, and dropped when it is full.
 *
 * A `hash` here is the key strategy's, and 0 where there is none. Given one, no method but `find`
 * calls the user's code.
 */
export class Space<K, V> {
  readonly values = new Column<V>();
  /** The slots that are not holes. */
  readonly live = new SlotSet();
  length = 0;
  /** Made for the first iterator. */
  compactions: Trail<Renumbering> | undefined;
  /** Empty while the keys count up by one. */
  readonly #keys = new Column<K>();
  /** The index, once a key is neither a number nor a strategy's: `Map` knows those keys' hashes already. */
  #map: Map<K, number> | undefined;
  readonly #hashes: Column<number> | undefined;
  #index: HashIndex | undefined;
  /** How many more keys the index has room for. */
  #room = 0;
  /** While every key is its slot plus one small integer: that integer. */
  #origin: number | undefined = 0;
  /** The length at which to look again at how many holes there are. */
  #limit = 0;
  #reshapes = 0;

  /** @param keying - With none, keys compare as in `Map`. */
  constructor(
    readonly keying?: Keying<K>,
    readonly subject: string = "view",
  ) {
    this.#hashes = keying && new Column();
  }

  /** Whether it has grown by half since this was last so, and a quarter of it is holes. */
  get isCrowded(): boolean {
    const { length } = this;
    if (length < this.#limit) return false;
    if (this.live.size * 4 < length * 3 && length > 32) return true;
    this.#postponeCompaction();
    return false;
  }

  /** Whether it is crowded, or nearly all holes. */
  get isWasteful(): boolean {
    return this.live.size * 8 + 32 < this.length || this.isCrowded;
  }

  hash(key: K): number {
    return this.keying === undefined ? 0 : this.keying.hash(normalize(key));
  }

  /** The key in a slot that is not a hole. */
  keyAt(slot: number): K {
    return this.#origin === undefined ? this.#keys.get(slot) : ((slot + this.#origin) as K);
  }

  hashAt(slot: number): number {
    return this.#hashes === undefined ? 0 : this.#hashes.get(slot);
  }

  /** What to file things about a key under. Equal keys share it, and comparing it calls no user code. */
  address(key: K, hash: number): unknown {
    return this.keying === undefined ? key : hash;
  }

  /** The slot of the key that is equal to this one, or -1. With `isExact`, only this very key will do. */
  find(key: K, hash: number = this.hash(key), isExact = false): number {
    if (this.#map !== undefined) return this.#map.get(key) ?? -1;
    const index = this.#index;
    if (index === undefined) return this.#findUnindexed(key, hash, isExact);
    for (let place = this.#fingerprint(key, hash), print = place; ; place++) {
      place = candidate(index, place, print);
      const slot = slotIn(index, place);
      if (slot < 0) return slot;
      if (this.hashAt(slot) !== hash) continue;
      const stored = this.keyAt(slot);
      if (isIdentical(stored, key)) return slot;
      if (this.keying !== undefined && !isExact && this.#matches(stored, key)) return slot;
    }
  }

  /** Adds a key that is absent, and returns its slot. */
  append(key: K, hash: number, value: V): number {
    if (this.length === MOST_SLOTS) {
      throw new RangeError(
        `${this.subject}: it has reached the engine's limit on entries, with ${this.live.size}`,
      );
    }
    this.fill(this.length, normalize(key), hash, value);
    return this.length++;
  }

  /** Puts a key that is absent in a hole. */
  fill(slot: number, key: K, hash: number, value: V): void {
    const origin = this.keying === undefined && isSmallInteger(key) ? key - slot : undefined;
    if (origin !== this.#origin) this.#reconsiderOrigin(origin);
    if (this.#origin === undefined) this.#keys.set(slot, key);
    this.values.set(slot, value);
    this.#hashes?.set(slot, hash);
    this.live.add(slot);
    this.#reshapes++;
    try {
      this.#map?.set(key, slot);
    } catch {
      // Deleted entries count towards a `Map`'s limit, so a rollback can reach it. A new one has room.
      this.#map = undefined;
    }
    if (this.#index === undefined) return;
    if (--this.#room >= 0 && this.#canIndex(key))
      enter(this.#index, slot, this.#fingerprint(key, hash));
    else this.#index = undefined;
  }

  /** Makes a hole. It keeps the hash, for the views that have yet to see the key go. */
  remove(slot: number): void {
    if (this.#index !== undefined) vacate(this.#index, slot, this.#fingerprintAt(slot));
    const key = this.keyAt(slot);
    // V8's `Map` slows down when one key is deleted and added again and again. An object must go, though.
    if (typeof key === "string") this.#map?.set(key, -1);
    else this.#map?.delete(key);
    this.#keys.set(slot, undefined);
    this.values.set(slot, undefined);
    this.live.delete(slot);
    this.#reshapes++;
  }

  /** Drops every slot that is not in `kept`, and numbers the rest afresh. */
  compact(kept: SlotSet = this.live): Renumbering {
    const moved = new Int32Array(kept.size === 0 ? 0 : this.length).fill(-1);
    const slots = kept.toArray();
    // The keys are stored afresh, since they may now count up by one, or no longer do so.
    const keys = slots.map((slot, to) => {
      moved[slot] = to;
      return this.live.has(slot) ? this.keyAt(slot) : ABSENT;
    });
    this.values.renumber(moved);
    this.#hashes?.renumber(moved);
    this.#keys.clear();
    this.live.clear();
    this.#index = this.#map = undefined;
    this.length = slots.length;
    keys.forEach((key, slot) => {
      if (key !== ABSENT) this.fill(slot, key, this.hashAt(slot), this.values.get(slot));
    });
    this.#reshapes++;
    this.#postponeCompaction();
    this.compactions?.add(moved);
    return moved;
  }

  #reconsiderOrigin(origin: number | undefined): void {
    const { live } = this;
    if (this.#origin !== undefined)
      for (const slot of live.toArray()) this.#keys.set(slot, this.keyAt(slot));
    this.#origin = live.size === 0 ? origin : undefined;
  }

  #postponeCompaction(): void {
    this.#limit = Math.min(this.length + (this.length >> 1), MOST_SLOTS);
  }

  #fingerprint(key: K, hash: number): number {
    return this.keying === undefined && typeof key === "number" ? hashNumber(key) : hash;
  }

  #canIndex(key: K): boolean {
    return this.keying !== undefined || typeof key === "number";
  }

  #fingerprintAt(slot: number): number {
    return this.#fingerprint(this.keyAt(slot), this.hashAt(slot));
  }

  #findUnindexed(key: K, hash: number, isExact: boolean): number {
    const { live } = this;
    if (this.#origin !== undefined) {
      const slot = isSmallInteger(key) ? key - this.#origin : -1;
      return slot >= 0 && slot < this.length && live.has(slot) ? slot | 0 : -1;
    }
    const slots = live.toArray();
    if (slots.every((slot) => this.#canIndex(this.keyAt(slot)))) {
      const index = createIndex(live.size);
      for (const slot of slots) enter(index, slot, this.#fingerprintAt(slot));
      this.#index = index;
      this.#room = capacityOf(index.length) - live.size;
    } else {
      this.#map = new Map(slots.map((slot) => [this.keyAt(slot), slot]));
    }
    return this.find(key, hash, isExact);
  }

  #matches(stored: K, key: K): boolean {
    const reshapes = this.#reshapes;
    const isEqual = (this.keying as Keying<K>).equals(stored, normalize(key));
    if (this.#reshapes !== reshapes)
      throw new Error(`${this.subject}: the equals of its keys must not write to it`);
    return isEqual;
  }
}

function isSmallInteger(key: unknown): key is number {
  return typeof key === "number" && (key | 0) === key;
}
