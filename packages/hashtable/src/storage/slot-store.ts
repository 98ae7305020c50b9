import { hashIdentity, isIdentical, normalize } from "../keys/hash.js";
import type { Keying } from "../keys/keying.js";
import type { Cursor, Part } from "./cursor.js";
import { ABSENT, Edit, type Maybe } from "./edit.js";
import { EntryList } from "./entry-list.js";
import { type Layout, SlotCursor } from "./slot-cursor.js";
import {
  candidate,
  capacityOf,
  enter,
  FEWEST_CELLS,
  type SlotIndex,
  slotIn,
  vacate,
} from "./slot-index.js";
import { MOST_ENTRIES, NEW_KEY, type Store, tooLarge } from "./store.js";

/**
 * A hash table that keeps insertion order: a list of entries, and an open-addressing index over it.
 *
 * Deleting leaves a hole in the list. When the list has filled its share of the index, or is mostly
 * holes, it is compacted and indexed afresh. There is never more than one vacated cell for each
 * hole, so endless churn cannot clog the index.
 *
 * Plain keys that count up by one, as ids do, tell their own slots. The index is made only when that
 * series breaks: another key comes, or a compaction closes a gap in it.
 */
export class SlotStore<K, V> implements Store<K, V> {
  size = 0;
  /** A hole has `ABSENT` for its key. */
  readonly entries: EntryList<Maybe<K>, V | undefined>;
  layout: Layout | undefined = undefined;
  /** Every slot before this one is a hole. */
  private start = 0;
  private index: SlotIndex | undefined = undefined;
  /** While there is no index: the key of slot 0. It is 32 bits at most, so the sums on it are exact. */
  private origin = 0;
  /** How long the list may get before the index is renewed. */
  private capacity = 0;
  private holds = 0;
  private reshapes = 0;

  /** With no `keying`, keys compare as in `Map`. */
  constructor(
    private readonly keying?: Keying<K>,
    private readonly subject: string = "view",
    hasExtra = false,
  ) {
    this.entries = new EntryList(hasExtra ? 3 : 2);
  }

  hash(key: K): number {
    return this.keying === undefined ? hashIdentity(key) : this.keying.hash(key);
  }

  /** The slot of the key that is equal to this one, or -1. */
  find(key: K, hash: number): number {
    const { keying, entries, index } = this;
    if (keying === undefined || index === undefined) return this.findExact(key, hash);
    for (let place = hash; ; place++) {
      place = candidate(index, place, hash);
      const slot = slotIn(index, place);
      if (slot < 0) return slot;
      if (entries.hashAt(slot) === hash && this.matches(keying, this.keyAt(slot), key)) return slot;
    }
  }

  /** The slot of this very key, or -1. It calls no user code. */
  findExact(key: K, hash: number): number {
    const { index } = this;
    if (index === undefined) return this.findInSeries(key);
    for (let place = hash; ; place++) {
      place = candidate(index, place, hash);
      const slot = slotIn(index, place);
      if (slot < 0 || this.entries.holds(slot, key, hash)) return slot;
    }
  }

  /** As `findExact`, but it tries one slot first. A right guess saves a visit to the index. */
  findNear(key: K, hash: number, guess: number): number {
    if (guess === NEW_KEY) return -1;
    const { entries } = this;
    const isRight = guess >= 0 && guess < entries.length && entries.holds(guess, key, hash);
    return isRight ? guess : this.findExact(key, hash);
  }

  /** The oldest entry's slot. It skips each hole once, so evicting the oldest is O(1) amortised. */
  firstSlot(): number {
    while (this.start < this.entries.length && this.keyAt(this.start) === ABSENT) this.start++;
    return this.start;
  }

  keyAt(slot: number): K {
    return this.entries.keyAt(slot) as K;
  }

  valueAt(slot: number): V {
    return this.entries.valueAt(slot) as V;
  }

  setValueAt(slot: number, value: V): void {
    this.entries.setValue(slot, value);
  }

  getExact(key: K, hash: number, guess = -1): V | undefined {
    const slot = this.findNear(key, hash, guess);
    return slot < 0 ? undefined : this.valueAt(slot);
  }

  /** Sets this very key, or deletes it if there is no value. Returns the value that it had. */
  swapExact(key: K, hash: number, value: V | undefined, guess = -1): V | undefined {
    const slot = this.findNear(key, hash, guess);
    if (slot < 0) {
      if (value !== undefined) this.append(key, hash, value);
      return undefined;
    }
    const previous = this.valueAt(slot);
    if (value === undefined) this.removeAt(slot);
    else this.setValueAt(slot, value);
    return previous;
  }

  /** Adds a key that is known to be absent, and returns its slot. */
  append(key: K, hash: number, value: V): number {
    if (this.entries.length >= this.capacity) this.makeRoom(key);
    const slot = this.entries.push(key, value, hash);
    if (this.index !== undefined) enter(this.index, slot, hash);
    this.size++;
    this.reshapes++;
    return slot;
  }

  removeAt(slot: number): void {
    const { entries, index } = this;
    if (index !== undefined) vacate(index, slot, entries.hashAt(slot));
    entries.set(slot, ABSENT, undefined, 0);
    this.size--;
    this.reshapes++;
    this.shrink();
  }

  get(key: K): V | undefined {
    const slot = this.slotOf(key);
    return slot < 0 ? undefined : this.entries.valueAt(slot);
  }

  has(key: K): boolean {
    return this.slotOf(key) >= 0;
  }

  set(given: K, value: V): void {
    const key = normalize(given);
    const hash = this.hash(key);
    const slot = this.find(key, hash);
    if (slot < 0) this.append(key, hash, value);
    else this.setValueAt(slot, value);
  }

  delete(key: K): boolean {
    const slot = this.slotOf(key);
    if (slot >= 0) this.removeAt(slot);
    return slot >= 0;
  }

  clear(): void {
    this.size = 0;
    this.reshapes++;
    this.compact();
  }

  plan(given: K, value: Maybe<V>): Edit<K, V> {
    const key = normalize(given);
    const hash = this.hash(key);
    const slot = this.find(key, hash);
    const isRespelled = slot >= 0 && this.keying !== undefined;
    return this.planAt(slot, isRespelled ? this.keyAt(slot) : key, hash, value);
  }

  planExact(key: K, hash: number, value: Maybe<V>, guess = -1): Edit<K, V> {
    return this.planAt(this.findNear(key, hash, guess), key, hash, value);
  }

  apply(edit: Edit<K, V>): void {
    if (edit.value === ABSENT) this.removeAt(edit.slot);
    else if (edit.previous === ABSENT) edit.slot = this.append(edit.key, edit.hash, edit.value);
    else this.setValueAt(edit.slot, edit.value);
  }

  revert({ key, hash, previous, value, slot }: Edit<K, V>): void {
    if (previous === ABSENT) {
      this.removeAt(slot);
      return;
    }
    this.entries.set(slot, key, previous, hash);
    if (value !== ABSENT) return;
    if (slot < this.start) this.start = slot;
    if (this.index !== undefined) enter(this.index, slot, hash);
    this.size++;
    this.reshapes++;
  }

  hold(): void {
    this.holds++;
  }

  release(): void {
    this.holds--;
    // One that is only ever written while held has no other chance to close up its holes.
    this.shrink(1.5);
  }

  cursor(part: Part): Cursor {
    this.layout ??= {};
    return new SlotCursor(this, this.layout, part);
  }

  scan(visit: (key: K, hash: number, value: V) => void): void {
    const { reshapes } = this;
    this.hold();
    try {
      for (let slot = 0; slot < this.entries.length; slot++) {
        const key = this.keyAt(slot);
        if (key !== ABSENT) visit(key, this.entries.hashAt(slot), this.valueAt(slot));
      }
    } finally {
      this.holds--;
      // A scan that only reads must move no entry: the user's `equals` can start one in mid-write.
      if (this.reshapes !== reshapes) this.shrink();
    }
  }

  private slotOf(key: K): number {
    // The plain case is spelled out, which keeps a whole lookup within what V8 will inline.
    return this.keying === undefined
      ? this.findExact(key, hashIdentity(key))
      : this.find(key, this.hash(normalize(key)));
  }

  private findInSeries(key: K): number {
    const slot = isSmallInteger(key) ? key - this.origin : -1;
    return slot >= 0 && slot < this.entries.length && this.keyAt(slot) !== ABSENT ? slot | 0 : -1;
  }

  private planAt(slot: number, key: K, hash: number, value: Maybe<V>): Edit<K, V> {
    return new Edit(key, hash, slot < 0 ? ABSENT : this.valueAt(slot), value, slot, false);
  }

  private matches(keying: Keying<K>, stored: K, key: K): boolean {
    if (isIdentical(stored, key)) return true;
    const reshapes = this.reshapes;
    const isEqual = keying.equals(stored, normalize(key));
    if (this.reshapes !== reshapes) {
      throw new Error(`${this.subject}: the equals of its keys must not write to it`);
    }
    return isEqual;
  }

  private makeRoom(key: K): void {
    const { length } = this.entries;
    if (this.index === undefined && this.keying === undefined && isSmallInteger(key)) {
      if (length === 0) this.origin = key;
      if (key - this.origin === length && length < MOST_ENTRIES) return;
    }
    if (this.holds === 0 && this.size * 4 < length * 3) this.compact();
    if (this.entries.length === MOST_ENTRIES) throw tooLarge(this.subject, this.size);
    if (this.entries.length >= this.capacity) this.reindex(this.entries.length);
  }

  /**
   * Compacts the list if it is this many times as long as it need be. A series is held to less,
   * because it never fills an index, which is the other occasion for compacting.
   */
  private shrink(times = this.index === undefined ? 2 : 8): void {
    if (this.size * times < this.entries.length && this.entries.length > 32 && this.holds === 0)
      this.compact();
  }

  /** Closes up the holes. With `size` 0, every entry counts as one. */
  private compact(): void {
    const { entries, layout, size } = this;
    const holes: number[] = [];
    for (let slot = 0, end = 0; slot < entries.length; slot++) {
      const key = size === 0 ? ABSENT : entries.keyAt(slot);
      if (key !== ABSENT) entries.copy(slot, end++);
      else if (layout !== undefined) holes.push(slot);
    }
    entries.truncate(size);
    this.start = 0;
    if (layout !== undefined) {
      layout.holes = holes;
      this.layout = layout.next = {};
    }
    if (this.index === undefined) {
      if (size === 0) return;
      this.origin = this.keyAt(0) as number;
      if (this.keyAt(size - 1) === this.origin + size - 1) return;
    }
    this.reindex(size * 1.33);
  }

  /** Makes an index with room for more than this many entries. */
  private reindex(length: number): void {
    let cells = FEWEST_CELLS;
    while (capacityOf(cells) <= Math.min(length, MOST_ENTRIES - 1)) cells *= 2;
    const index = cells === this.index?.length ? this.index.fill(0) : new Int32Array(cells);
    this.index = index;
    this.capacity = capacityOf(cells);
    const entries = this.entries;
    for (let slot = 0; slot < entries.length; slot++) {
      if (entries.keyAt(slot) !== ABSENT) enter(index, slot, entries.hashAt(slot));
    }
  }
}

function isSmallInteger(key: unknown): key is number {
  return typeof key === "number" && (key | 0) === key;
}
