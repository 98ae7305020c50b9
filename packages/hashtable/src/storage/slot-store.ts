import { hashIdentity, isIdentical, normalize } from "../keys/hash.js";
import type { Keying } from "../keys/keying.js";
import { Cursor, type Part, pick } from "./cursor.js";
import { ABSENT, Edit, type Maybe } from "./edit.js";
import { EntryList } from "./entry-list.js";
import { MOST_ENTRIES, type Store, tooLarge } from "./store.js";

// A cell of the index is an entry's slot plus one, under the top bits of its hash. Those rule out
// most wrong entries without a look at them.
const SLOT_BITS = 25;
const SLOT_MASK = (1 << SLOT_BITS) - 1;
const EMPTY = 0;
const VACATED = -1;

const SMALLEST_INDEX = 8;

/** Beyond this, an index costs more in cache misses than in cells passed over, and is kept fuller. */
const LARGEST_SPARSE_INDEX = 2 ** 15;

function capacityOf(cells: number): number {
  return cells <= LARGEST_SPARSE_INDEX
    ? cells / 2
    : Math.min(Math.floor(cells * 0.8), MOST_ENTRIES);
}

/** The slots that a compaction closed up. Only cursors from before it hold one of these. */
interface Layout {
  holes?: number[];
  next?: Layout;
}

/**
 * A hash table that keeps insertion order: a list of entries, and an open-addressing index over it.
 *
 * Deleting leaves a hole in the list. When the list has filled its share of the index, or is mostly
 * holes, it is compacted and indexed afresh. There is never more than one vacated cell for each
 * hole, so endless churn cannot clog the index.
 */
export class SlotStore<K, V> implements Store<K, V> {
  size = 0;
  /** A hole has `ABSENT` for its key. */
  readonly entries: EntryList<Maybe<K>, V | undefined>;
  layout: Layout | undefined = undefined;
  /** Every slot before this one is a hole. */
  private start = 0;
  private index: Int32Array = new Int32Array(SMALLEST_INDEX);
  /** How long the list may get before the index is renewed. */
  private capacity: number = capacityOf(SMALLEST_INDEX);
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
    const { keying, entries } = this;
    if (keying === undefined) return this.findExact(key, hash);
    for (let place = hash; ; place++) {
      place = this.candidate(place, hash);
      const slot = (this.index[place] & SLOT_MASK) - 1;
      if (slot < 0) return slot;
      if (entries.hashAt(slot) === hash && this.matches(keying, this.keyAt(slot), key)) return slot;
    }
  }

  /** The slot of this very key, or -1. It calls no user code. */
  findExact(key: K, hash: number): number {
    for (let place = hash; ; place++) {
      place = this.candidate(place, hash);
      const slot = (this.index[place] & SLOT_MASK) - 1;
      if (slot < 0 || this.entries.holds(slot, key, hash)) return slot;
    }
  }

  /** As `findExact`, but it tries one slot first. A right guess saves a visit to the index. */
  findNear(key: K, hash: number, guess: number): number {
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
    if (this.entries.length === this.capacity) this.makeRoom();
    const slot = this.entries.push(key, value, hash);
    this.enter(slot, hash);
    this.size++;
    this.reshapes++;
    return slot;
  }

  removeAt(slot: number): void {
    const { entries, index } = this;
    const mask = index.length - 1;
    let place = entries.hashAt(slot) & mask;
    while ((index[place] & SLOT_MASK) !== slot + 1) place = (place + 1) & mask;
    // If the next cell is empty, no search needs to pass through this one.
    index[place] = index[(place + 1) & mask] === EMPTY ? EMPTY : VACATED;
    entries.set(slot, ABSENT, undefined, 0);
    this.size--;
    this.reshapes++;
    this.shrink(8);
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

  planExact(key: K, hash: number, value: Maybe<V>): Edit<K, V> {
    return this.planAt(this.findExact(key, hash), key, hash, value);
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
    this.enter(slot, hash);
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
    this.hold();
    try {
      for (let slot = 0; slot < this.entries.length; slot++) {
        const key = this.keyAt(slot);
        if (key !== ABSENT) visit(key, this.entries.hashAt(slot), this.valueAt(slot));
      }
    } finally {
      this.release();
    }
  }

  private slotOf(key: K): number {
    // The plain case is spelled out, which keeps a whole lookup within what V8 will inline.
    return this.keying === undefined
      ? this.findExact(key, hashIdentity(key))
      : this.find(key, this.hash(normalize(key)));
  }

  private planAt(slot: number, key: K, hash: number, value: Maybe<V>): Edit<K, V> {
    return new Edit(key, hash, slot < 0 ? ABSENT : this.valueAt(slot), value, slot, false);
  }

  /** The first place, from `place` on, whose cell is empty or may be of an entry with this hash. */
  private candidate(place: number, hash: number): number {
    const index = this.index;
    const mask = index.length - 1;
    let next = place & mask;
    while (index[next] !== EMPTY && (index[next] ^ hash) >>> SLOT_BITS !== 0)
      next = (next + 1) & mask;
    return next;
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

  private enter(slot: number, hash: number): void {
    const index = this.index;
    const mask = index.length - 1;
    let place = hash & mask;
    while (index[place] > EMPTY) place = (place + 1) & mask;
    index[place] = (hash & ~SLOT_MASK) | (slot + 1);
  }

  private makeRoom(): void {
    const isWorthCompacting = this.holds === 0 && this.size * 4 <= this.entries.length * 3;
    if (isWorthCompacting) this.compact();
    else if (this.entries.length < MOST_ENTRIES) this.reindex(this.index.length * 2);
    else throw tooLarge(this.subject, this.size);
  }

  /** Compacts the list if it is this many times as long as it need be. */
  private shrink(times: number): void {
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
    let cells = SMALLEST_INDEX;
    while (cells * 3 < this.size * 8) cells *= 2;
    this.reindex(cells);
  }

  private reindex(cells: number): void {
    this.index = cells === this.index.length ? this.index.fill(EMPTY) : new Int32Array(cells);
    this.capacity = capacityOf(cells);
    const entries = this.entries;
    for (let slot = 0; slot < this.entries.length; slot++) {
      if (entries.keyAt(slot) !== ABSENT) this.enter(slot, entries.hashAt(slot));
    }
  }
}

class SlotCursor<K, V> extends Cursor {
  private slot = 0;

  constructor(
    private store: SlotStore<K, V> | undefined,
    private layout: Layout,
    private readonly part: Part,
  ) {
    super();
  }

  next(): IteratorResult<unknown> {
    let value: unknown;
    if (this.store !== undefined) {
      if (this.layout.next !== undefined) this.followCompactions();
      if (this.slot === 0) this.slot = this.store.firstSlot();
      const entries = this.store.entries;
      let slot = this.slot;
      let key: Maybe<K> = ABSENT;
      while (key === ABSENT && slot < entries.length) key = entries.keyAt(slot++);
      this.slot = slot;
      if (key !== ABSENT) {
        value = pick(this.part, key, entries.valueAt(slot - 1));
      } else {
        this.store = undefined;
        this.layout = {};
      }
    }
    // One place that makes the result, so that the optimiser can do without it.
    return { value, done: this.store === undefined } as IteratorResult<unknown>;
  }

  private followCompactions(): void {
    for (; this.layout.next !== undefined; this.layout = this.layout.next) {
      const holes = this.layout.holes as number[];
      let passed = 0;
      while (passed < holes.length && holes[passed] < this.slot) passed++;
      this.slot -= passed;
    }
  }
}
