import { hashNumber, isIdentical } from "../keys/hash.js";

// An entry's items are side by side, so that a lookup finds them in one cache line.
const VALUE = 1;
const EXTRA = 2;

// Small enough for V8's ordinary heap. It maps fresh memory for each large array, which is slow.
const PAGE_BITS = 10;
const PAGE_MASK = (1 << PAGE_BITS) - 1;

const WIDEST = 4;
let blanks: undefined[] | undefined;

// A copy of `blanks` has no holes, and the same kind of storage whatever it comes to hold.
function blankPage(items: number): unknown[] {
  blanks ??= Array.from({ length: WIDEST << PAGE_BITS });
  return blanks.slice(0, items);
}

/**
 * A list of keys, each with a value and a hash. It is kept in pages, because copying one large array
 * into fresh memory, each time that it grew, would cost more than all the rest of filling a table.
 */
export class EntryList<K, V> {
  length = 0;
  /** Where in an entry its hash is, or 0 while every key is a number that gives its own. */
  private hashItem = 0;
  /** The first page starts small and grows. The others are made whole. */
  private pages: unknown[][] = [blankPage(1)];

  /** @param width - 2, or 3 to give each entry an extra value. */
  constructor(private width: number) {}

  keyAt(slot: number): K {
    return this.pages[slot >> PAGE_BITS][(slot & PAGE_MASK) * this.width] as K;
  }

  valueAt(slot: number): V {
    return this.pages[slot >> PAGE_BITS][(slot & PAGE_MASK) * this.width + VALUE] as V;
  }

  extraAt(slot: number): unknown {
    return this.pages[slot >> PAGE_BITS][(slot & PAGE_MASK) * this.width + EXTRA];
  }

  hashAt(slot: number): number {
    const { hashItem } = this;
    const item = this.pages[slot >> PAGE_BITS][
      (slot & PAGE_MASK) * this.width + hashItem
    ] as number;
    return hashItem === 0 ? hashNumber(item) : item;
  }

  /** Whether the entry has this very key, under this hash. A key that was mutated may have two. */
  holds(slot: number, key: K, hash: number): boolean {
    const { hashItem } = this;
    const page = this.pages[slot >> PAGE_BITS];
    const at = (slot & PAGE_MASK) * this.width;
    return (hashItem === 0 || page[at + hashItem] === hash) && isIdentical(page[at], key);
  }

  setValue(slot: number, value: V): void {
    this.pages[slot >> PAGE_BITS][(slot & PAGE_MASK) * this.width + VALUE] = value;
  }

  setExtra(slot: number, extra: unknown): void {
    this.pages[slot >> PAGE_BITS][(slot & PAGE_MASK) * this.width + EXTRA] = extra;
  }

  /** Writes an entry that has been in the list before, or a hole. It clears the extra value. */
  set(slot: number, key: K, value: V, hash: number): void {
    const { width, hashItem } = this;
    const page = this.pages[slot >> PAGE_BITS];
    const at = (slot & PAGE_MASK) * width;
    page[at] = key;
    page[at + VALUE] = value;
    if (width > EXTRA && hashItem !== EXTRA) page[at + EXTRA] = undefined;
    if (hashItem > 0) page[at + hashItem] = hash;
  }

  copy(from: number, to: number): void {
    const { width, pages } = this;
    for (let item = 0; item < width; item++) {
      pages[to >> PAGE_BITS][(to & PAGE_MASK) * width + item] =
        pages[from >> PAGE_BITS][(from & PAGE_MASK) * width + item];
    }
  }

  /** Adds an entry at the end, and returns its slot. */
  push(key: K, value: V, hash: number): number {
    if (this.hashItem === 0 && !(typeof key === "number" && hashNumber(key) === hash))
      this.keepHashes();
    const slot = this.length;
    if (slot >> PAGE_BITS === this.pages.length)
      this.pages.push(blankPage((PAGE_MASK + 1) * this.width));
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
    this.pages[last].length = (length & PAGE_MASK) * this.width;
  }

  /** Makes room for hashes. It happens at most once, and nearly always while the list is empty. */
  private keepHashes(): void {
    const width = this.width++;
    this.hashItem = width;
    if (this.length === 0) return;
    this.pages = this.pages.map((page) => {
      const wider = blankPage(1);
      for (let from = 0, to = 0; from < page.length; from += width) {
        for (let item = 0; item < width; item++) wider[to++] = page[from + item];
        wider[to++] = typeof page[from] === "number" ? hashNumber(page[from] as number) : 0;
      }
      return wider;
    });
  }
}
