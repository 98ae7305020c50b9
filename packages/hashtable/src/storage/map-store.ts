import { hashIdentity, normalize } from "../keys/hash.js";
import { Cursor, Part } from "./cursor.js";
import { ABSENT, Edit, type Maybe } from "./edit.js";
import { SlotStore } from "./slot-store.js";
import { MOST_ENTRIES, type Store, tooLarge } from "./store.js";

/** The slot of an edit that concerns the `Map`, and not the tail. */
const IN_MAP = -2;

/** What a held store has put off. */
class Draft<K, V> {
  /** The keys that were made holes. Some may have been restored since. */
  readonly deleted: K[] = [];
  holes = 0;
  /** The entries added since the first hole. They come after all those in the `Map`. */
  readonly tail: SlotStore<K, V> = new SlotStore<K, V>();
  /** The cursors that have run off the end of the `Map`, into the tail. */
  readonly cursors: MapCursor<K, V>[] = [];
}

/**
 * The engine's `Map`, which is faster than ours for plain keys, with writes that can be taken back.
 *
 * A `Map` cannot put a key back in its old place. So while the store is held, a deleted key stays,
 * as a hole, and new entries (that key again, perhaps) wait in a tail. Releasing it deletes the
 * holes and appends the tail, which costs what was written, whatever the size.
 */
export class MapStore<K, V> implements Store<K, V> {
  map: Map<K, Maybe<V>> = new Map();
  draft: Draft<K, V> | undefined = undefined;
  private isHeld = false;

  constructor(private readonly subject: string) {}

  get size(): number {
    const draft = this.draft;
    return draft === undefined ? this.map.size : this.map.size - draft.holes + draft.tail.size;
  }

  get(key: K): V | undefined {
    const value = this.map.get(key);
    if (this.draft === undefined) return value as V | undefined;
    return value === undefined || value === ABSENT ? this.draft.tail.get(key) : value;
  }

  has(key: K): boolean {
    if (this.draft === undefined) return this.map.has(key);
    return this.#lookUp(key) !== ABSENT || this.draft.tail.has(key);
  }

  set(key: K, value: V): void {
    try {
      this.map.set(key, value);
    } catch (error) {
      throw this.map.size > MOST_ENTRIES / 4 ? tooLarge(this.subject, this.map.size) : error;
    }
  }

  delete(key: K): boolean {
    return this.map.delete(key);
  }

  clear(): void {
    this.map.clear();
  }

  plan(key: K, value: Maybe<V>): Edit<K, V> {
    return this.planExact(normalize(key), hashIdentity(key), value);
  }

  planExact(key: K, hash: number, value: Maybe<V>): Edit<K, V> {
    const previous = this.#lookUp(key);
    if (previous === ABSENT && this.draft !== undefined) {
      return this.draft.tail.planExact(key, hash, value);
    }
    return new Edit(key, hash, previous, value, IN_MAP, false);
  }

  apply(edit: Edit<K, V>): void {
    if (edit.slot !== IN_MAP) {
      if (edit.previous === ABSENT && this.size >= MOST_ENTRIES)
        throw tooLarge(this.subject, this.size);
      this.draft?.tail.apply(edit);
    } else if (edit.value !== ABSENT) {
      this.set(edit.key, edit.value);
    } else if (this.isHeld) {
      this.#makeHole(edit.key);
    } else {
      this.map.delete(edit.key);
    }
  }

  revert(edit: Edit<K, V>): void {
    const draft = this.draft as Draft<K, V>;
    if (edit.slot !== IN_MAP) {
      draft.tail.revert(edit);
    } else if (edit.previous === ABSENT) {
      this.map.delete(edit.key);
    } else {
      this.map.set(edit.key, edit.previous);
      if (edit.value === ABSENT) draft.holes--;
    }
  }

  hold(): void {
    this.isHeld = true;
  }

  release(): void {
    const draft = this.draft;
    this.isHeld = false;
    if (draft === undefined) return;
    this.draft = undefined;
    for (const key of draft.deleted) {
      if (this.map.get(key) === ABSENT) this.map.delete(key);
    }
    draft.tail.scan((key, _hash, value) => this.#appendCommitted(key, value));
    for (const cursor of draft.cursors) cursor.leaveTail();
  }

  cursor(part: Part): Cursor {
    return new MapCursor(this, part);
  }

  scan(visit: (key: K, hash: number, value: V) => void): void {
    this.map.forEach((value, key) => {
      if (value !== ABSENT) visit(key, hashIdentity(key), value);
    });
    this.draft?.tail.scan(visit);
  }

  #lookUp(key: K): Maybe<V> {
    const value = this.map.get(key);
    return value !== undefined || this.map.has(key) ? (value as Maybe<V>) : ABSENT;
  }

  #makeHole(key: K): void {
    if (this.draft === undefined) {
      this.draft = new Draft();
      this.draft.tail.hold();
    }
    this.map.set(key, ABSENT);
    this.draft.deleted.push(key);
    this.draft.holes++;
  }

  #appendCommitted(key: K, value: V): void {
    try {
      this.map.set(key, value);
    } catch {
      // V8 counts deleted entries toward its limit. A copy has none, and a commit must not fail.
      this.map = new Map(this.map).set(key, value);
    }
  }
}

class MapCursor<K, V> extends Cursor {
  private inner: Iterator<unknown>;
  private isInMap = true;
  private isDone = false;

  constructor(
    private readonly store: MapStore<K, V>,
    private readonly part: Part,
  ) {
    super();
    this.inner = this.#start();
  }

  next(): IteratorResult<unknown> {
    if (this.store.draft !== undefined) return this.#nextInDraft(this.store.draft);
    const { value, done } = this.inner.next();
    if (done) this.isDone = true;
    return { value, done } as IteratorResult<unknown>;
  }

  /** Moves to the same place in the `Map`, which now ends with the tail. The cursor has come that far already, so this at most doubles its work. */
  leaveTail(): void {
    if (this.isDone) return;
    let passed = this.store.map.size;
    while (!this.inner.next().done) passed--;
    this.inner = this.#start();
    this.isInMap = true;
    for (; passed > 0; passed--) this.inner.next();
  }

  #start(): Iterator<unknown> {
    const map = this.store.map;
    return this.part === Part.Entry
      ? map.entries()
      : this.part === Part.Key
        ? map.keys()
        : map.values();
  }

  #nextInDraft(draft: Draft<K, V>): IteratorResult<unknown> {
    let result = this.inner.next();
    if (this.isInMap && !this.isDone) {
      while (!result.done && this.#isHole(result.value)) result = this.inner.next();
      if (!result.done) return result;
      this.isInMap = false;
      this.inner = draft.tail.cursor(this.part);
      draft.cursors.push(this);
      result = this.inner.next();
    }
    if (result.done) this.isDone = true;
    return result;
  }

  #isHole(item: unknown): boolean {
    if (this.part === Part.Key) return this.store.map.get(item as K) === ABSENT;
    return (this.part === Part.Entry ? (item as unknown[])[1] : item) === ABSENT;
  }
}
