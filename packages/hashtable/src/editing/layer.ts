import { ABSENT, type Maybe } from "../storage/absent.js";
import { Column } from "../storage/column.js";
import { Dictionary } from "../storage/dictionary.js";
import type { Renumbering } from "../storage/renumbering.js";
import { SlotSet } from "../storage/slot-set.js";
import { MOST_SLOTS, Space } from "../storage/space.js";

/** What a layer has in a slot where its base has something else. */
interface Difference<K, V> {
  readonly key: K;
  readonly value: Maybe<V>;
}

/**
 * A copy-on-write copy of a space. It has the same slots, and stores only those in which it differs.
 * It must be told of each change to its base, so that it can keep what was there. A slot is never
 * given to a second key, so where both have a row, it is the same key's.
 */
export class Layer<K, V> extends Space<K, V> {
  override readonly values: Column<V> = new LayerValues(this);
  override readonly live: SlotSet = new LayerSlots(this);
  #base: Space<K, V>;
  #differences = new Map<number, Difference<K, V>>();
  /** The slot of each difference that is a row. */
  readonly #slotOf = new Dictionary<K, number>(this.keying);

  constructor(base: Space<K, V>, subject: string) {
    super(base.keying, subject);
    this.#base = base;
    this.length = base.length;
    this.live.size = base.live.size;
  }

  /** Never: its holes are closed up with those of its base. */
  override get isWasteful(): boolean {
    return false;
  }

  valueAt(slot: number): Maybe<V> {
    const difference = this.#differences.get(slot);
    return difference === undefined ? this.#baseValueAt(slot) : difference.value;
  }

  override keyAt(slot: number): K {
    const difference = this.#differences.get(slot);
    return difference === undefined ? this.#base.keyAt(slot) : difference.key;
  }

  override hashAt(slot: number): number {
    return this.#base.hashAt(slot);
  }

  override find(key: K, hash: number = this.hash(key), isExact = false): number {
    const slot = this.#base.find(key, hash, isExact);
    if (slot >= 0 && this.live.has(slot)) return slot;
    const place = this.#slotOf.find(key, hash, isExact);
    return place < 0 ? place : this.#slotOf.values.get(place);
  }

  override fill(slot: number, key: K, _hash: number, value: V): void {
    this.put(slot, key, value);
    this.live.size++;
  }

  override remove(slot: number): void {
    this.put(slot, this.keyAt(slot), ABSENT);
    this.live.size--;
  }

  /** Says what a slot holds. It leaves the count of rows to the caller. */
  put(slot: number, key: K, value: Maybe<V>): void {
    const hash = this.hashAt(slot);
    const known = this.#differences.get(slot);
    const isDifferent = !Object.is(value, this.#baseValueAt(slot));
    if (known !== undefined && known.value !== ABSENT) this.#slotOf.swap(key, undefined, hash);
    if (isDifferent && value !== ABSENT) this.#slotOf.swap(key, slot, hash);
    if (isDifferent) this.#differences.set(slot, { key, value });
    else this.#differences.delete(slot);
  }

  /** Stays as it is, though a slot of its base no longer holds `previous`. */
  withstand(slot: number, key: K, previous: Maybe<V>): void {
    const known = this.#differences.get(slot);
    this.put(slot, key, known === undefined ? previous : known.value);
    this.length = this.#base.length;
  }

  /** A slot for a key that its base lacks. It is a hole there, so the base gives it to no other key. */
  reserve(key: K, hash: number): number {
    const base = this.#base;
    // Appending keeps the hash. With none to keep, it would only make counted keys need an index.
    if (base.keying === undefined && base.length < MOST_SLOTS) base.length++;
    else base.remove(base.append(key, hash, undefined as V));
    this.length = base.length;
    return base.length - 1;
  }

  /** Adds the slots that must outlast a compaction of its base. */
  pin(kept: SlotSet): void {
    for (const slot of this.#differences.keys()) kept.include(slot);
  }

  /** Follows a compaction of its base. */
  renumber(moved: Renumbering): void {
    const differences = [...this.#differences];
    this.#differences = new Map();
    for (const [slot, { key, value }] of differences) this.put(moved[slot], key, value);
    this.length = this.#base.length;
    this.compactions?.add(moved);
  }

  /** Lets go of its base, for a copy of these slots. They must include all its rows. */
  detach(slots: SlotSet): void {
    const copy = new Space<K, V>(this.keying, this.subject);
    for (const slot of slots.toArray()) {
      copy.fill(slot, this.keyAt(slot), this.hashAt(slot), this.values.get(slot));
      if (!this.live.has(slot)) copy.remove(slot);
    }
    copy.length = this.length;
    this.#base = copy;
    this.#differences.clear();
    this.#slotOf.compact(new SlotSet());
  }

  #baseValueAt(slot: number): Maybe<V> {
    return this.#base.live.has(slot) ? this.#base.values.get(slot) : ABSENT;
  }
}

class LayerValues<K, V> extends Column<V> {
  constructor(private readonly layer: Layer<K, V>) {
    super();
  }

  override get(slot: number): V {
    const value = this.layer.valueAt(slot);
    return (value === ABSENT ? undefined : value) as V;
  }

  override set(slot: number, value: V): void {
    const { layer } = this;
    if (layer.live.has(slot)) layer.put(slot, layer.keyAt(slot), value);
  }
}

class LayerSlots<K, V> extends SlotSet {
  constructor(private readonly layer: Layer<K, V>) {
    super();
  }

  override has(slot: number): boolean {
    return this.layer.valueAt(slot) !== ABSENT;
  }

  // Compaction keeps the holes in proportion to the rows, so a walk costs O(1) for each.
  override next(from: number): number {
    for (let slot = from; slot < this.layer.length; slot++) if (this.has(slot)) return slot;
    return -1;
  }
}
