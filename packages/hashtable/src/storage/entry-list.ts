// An entry is three items in a row, so that a lookup finds them in one cache line.
const WIDTH = 3;
const VALUE = 1;
const HASH = 2;

const PAGE_BITS = 13;
const PAGE_MASK = (1 << PAGE_BITS) - 1;

// Filled, so that the engine gives every page the same kind of storage, whatever it comes to hold.
function blankPage(entries: number): unknown[] {
  return new Array(entries * WIDTH).fill(undefined);
}

/**
 * A list of keys, each with a value and a hash. It is kept in pages, because copying one large array
 * into fresh memory, each time that it grew, would cost more than all the rest of filling a table.
 */
export class EntryList<K, V> {
  length = 0;
  /** The first page starts small and grows. The others are made whole. */
  private readonly pages: unknown[][] = [blankPage(1)];

  keyAt(slot: number): K {
    return this.pages[slot >> PAGE_BITS][(slot & PAGE_MASK) * WIDTH] as K;
  }

  valueAt(slot: number): V {
    return this.pages[slot >> PAGE_BITS][(slot & PAGE_MASK) * WIDTH + VALUE] as V;
  }

  hashAt(slot: number): number {
    return this.pages[slot >> PAGE_BITS][(slot & PAGE_MASK) * WIDTH + HASH] as number;
  }

  setValue(slot: number, value: V): void {
    this.pages[slot >> PAGE_BITS][(slot & PAGE_MASK) * WIDTH + VALUE] = value;
  }

  set(slot: number, key: K, value: V, hash: number): void {
    const page = this.pages[slot >> PAGE_BITS];
    const at = (slot & PAGE_MASK) * WIDTH;
    page[at] = key;
    page[at + VALUE] = value;
    page[at + HASH] = hash;
  }

  /** Adds an entry at the end, and returns its slot. */
  push(key: K, value: V, hash: number): number {
    const slot = this.length;
    if (slot >> PAGE_BITS === this.pages.length) this.pages.push(blankPage(PAGE_MASK + 1));
    this.set(slot, key, value, hash);
    this.length++;
    return slot;
  }

  /** Drops the entries from `length` on, and the memory that they took. */
  truncate(length: number): void {
    const last = length >> PAGE_BITS;
    this.length = length;
    if (last >= this.pages.length) return;
    this.pages.length = last + 1;
    this.pages[last].length = (length & PAGE_MASK) * WIDTH;
  }
}
