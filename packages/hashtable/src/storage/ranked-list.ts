/** An item of a {@link RankedList}. */
export interface Ranked {
  readonly sortKey: unknown;
  /** Decides between equal sort keys: the lower comes first. */
  readonly arrival: number;
  /** The list's own record of where the item is, while it is in the list. */
  leaf: Block | undefined;
}

const WIDEST = 64;
/** A list that is built whole leaves room, so that the first insertions split nothing. */
const LOADED_WIDTH = 48;

/** A node of the tree: a leaf of items, or a branch of blocks. */
export class Block {
  parent: Block | undefined = undefined;
  /** The sort keys of `items`, side by side, so that a search need not visit each item. */
  readonly keys: unknown[];
  /** How many items are under each child. */
  readonly sizes: number[];

  constructor(
    /** A leaf's items, or the first item under each of a branch's children. */
    readonly items: Ranked[],
    readonly children: Block[] | undefined,
  ) {
    this.keys = items.map((item) => item.sortKey);
    this.sizes = children?.map((child) => child.count()) ?? [];
    if (children === undefined) for (const item of items) item.leaf = this;
    else for (const child of children) child.parent = this;
  }

  count(): number {
    return this.children === undefined
      ? this.items.length
      : sumBefore(this.sizes, this.sizes.length);
  }
}

function branchOf(children: Block[]): Block {
  return new Block(
    children.map((child) => child.items[0]),
    children,
  );
}

function sumBefore(sizes: number[], end: number): number {
  let sum = 0;
  for (let place = 0; place < end; place++) sum += sizes[place];
  return sum;
}

// By hand, because `splice` allocates an array for its result.
function insertInto<T>(array: T[], place: number, item: T): void {
  for (let to = array.length; to > place; to--) array[to] = array[to - 1];
  array[place] = item;
}

function removeFrom(array: unknown[], place: number): void {
  for (let to = place + 1; to < array.length; to++) array[to - 1] = array[to];
  array.pop();
}

function chunks<T>(items: readonly T[]): T[][] {
  return Array.from({ length: Math.ceil(items.length / LOADED_WIDTH) }, (_, index) =>
    items.slice(index * LOADED_WIDTH, (index + 1) * LOADED_WIDTH),
  );
}

/**
 * A sorted list in a counted B+ tree: everything costs O(log n). Whatever compares does so
 * before it changes anything, so a comparator that throws cannot leave the list half changed. A block
 * is split when it is full and dropped when it is empty.
 */
export class RankedList<T extends Ranked> {
  size = 0;
  private root: Block = new Block([], undefined);

  constructor(private readonly compareKeys: (a: unknown, b: unknown) => number) {}

  /** Compares two items, for `Array.prototype.sort`. */
  readonly order = (a: T, b: T): number =>
    this.compareKeys(a.sortKey, b.sortKey) || a.arrival - b.arrival;

  /** Replaces the contents with items that are already in order. */
  load(items: readonly T[]): void {
    let level = chunks<Ranked>(items).map((chunk) => new Block(chunk, undefined));
    while (level.length > 1) level = chunks(level).map(branchOf);
    this.root = level[0] ?? new Block([], undefined);
    this.size = items.length;
  }

  /** The index at which an item that is not in the list belongs. */
  search(item: T): number {
    let index = 0;
    let block = this.root;
    while (block.children !== undefined) {
      const place = this.#countBefore(block, item, 1, block.keys.length) - 1;
      index += sumBefore(block.sizes, place);
      block = block.children[place];
    }
    return index + this.#countBefore(block, item, 0, block.keys.length);
  }

  insertAt(index: number, item: T): void {
    let block = this.root;
    let rest = index;
    while (block.children !== undefined) {
      let place = 0;
      while (rest > block.sizes[place]) rest -= block.sizes[place++];
      block.sizes[place]++;
      block = block.children[place];
    }
    insertInto(block.items, rest, item);
    insertInto(block.keys, rest, item.sortKey);
    item.leaf = block;
    this.size++;
    if (rest === 0) renewFirst(block);
    while (block.items.length > WIDEST) block = this.#split(block);
  }

  /** Removes an item, and returns the index that it had. */
  remove(item: T): number {
    const leaf = item.leaf as Block;
    let place = leaf.items.indexOf(item);
    const index = place + this.#countBeside(leaf, -1);
    item.leaf = undefined;
    this.size--;
    let block = leaf;
    for (;;) {
      removeFrom(block.items, place);
      removeFrom(block.keys, place);
      if (block.items.length > 0 || block.parent === undefined) break;
      const siblings = block.parent.children as Block[];
      place = siblings.indexOf(block);
      block = block.parent;
      removeFrom(siblings, place);
      removeFrom(block.sizes, place);
    }
    if (place === 0) renewFirst(block);
    while (this.root.children?.length === 1) {
      this.root = this.root.children[0];
      this.root.parent = undefined;
    }
    return index;
  }

  /**
   * Swaps one item for another that belongs inside the same leaf, as most do after a small change.
   * `index` is the old one's. Returns the new one's, or -1 if it belongs elsewhere and nothing was
   * done. The old item's sort key is not looked at.
   */
  replaceNearby(old: T, index: number, item: T): number {
    const leaf = old.leaf as Block;
    const { items, keys } = leaf;
    const from = index - this.#countBeside(leaf, 0);
    const last = items.length - 1;
    if (from === 0 && leaf.parent !== undefined) return -1;
    const isBefore = from > 0 && !this.#precedes(leaf, from - 1, item);
    // Look for an item that it does not pass: close by, since most moves are short, then at the edge.
    let passed = isBefore ? from - 1 : from;
    let limit: number;
    for (let stride = 2; ; stride = WIDEST) {
      // Past the edge of the leaf, it may belong in the next one.
      if (passed === (isBefore ? 0 : last)) return -1;
      limit = isBefore ? Math.max(0, passed - stride) : Math.min(last, passed + stride);
      if (this.#precedes(leaf, limit, item) === isBefore) break;
      passed = limit;
    }
    const to = isBefore
      ? this.#countBefore(leaf, item, limit + 1, passed)
      : this.#countBefore(leaf, item, passed + 1, limit) - 1;
    const step = to < from ? -1 : 1;
    for (let place = from; place !== to; place += step) {
      items[place] = items[place + step];
      keys[place] = keys[place + step];
    }
    items[to] = item;
    keys[to] = item.sortKey;
    old.leaf = undefined;
    item.leaf = leaf;
    return index + to - from;
  }

  indexOf(item: T): number {
    const leaf = item.leaf as Block;
    return leaf.items.indexOf(item) + this.#countBeside(leaf, 0);
  }

  /** The items from `start` up to `end`, which are within the list. */
  slice(start: number, end: number): T[] {
    const items: T[] = [];
    while (start + items.length < end) {
      let block = this.root;
      let rest = start + items.length;
      while (block.children !== undefined) {
        let place = 0;
        while (rest >= block.sizes[place]) rest -= block.sizes[place++];
        block = block.children[place];
      }
      const stop = Math.min(block.items.length, rest + end - start - items.length);
      for (; rest < stop; rest++) items.push(block.items[rest] as T);
    }
    return items;
  }

  /** How many of a block's items come before `item`, given that the answer is from `least` to `most`. */
  #countBefore(block: Block, item: T, least: number, most: number): number {
    let low = least;
    let high = most;
    while (low < high) {
      const middle = (low + high) >> 1;
      if (this.#precedes(block, middle, item)) low = middle + 1;
      else high = middle;
    }
    return low;
  }

  #precedes({ keys, items }: Block, place: number, item: T): boolean {
    const { compareKeys } = this;
    return (compareKeys(keys[place], item.sortKey) || items[place].arrival - item.arrival) < 0;
  }

  /** How many items are in the leaves before this one. On the way up, adds `growth` to its size. */
  #countBeside(leaf: Block, growth: number): number {
    let count = 0;
    for (let block = leaf; block.parent !== undefined; block = block.parent) {
      const { children, sizes } = block.parent;
      let place = 0;
      while ((children as Block[])[place] !== block) count += sizes[place++];
      sizes[place] += growth;
    }
    return count;
  }

  /** Moves the second half of a block to a new sibling, and returns their parent. */
  #split(block: Block): Block {
    const half = WIDEST / 2;
    const sibling = new Block(block.items.splice(half), block.children?.splice(half));
    block.keys.length = half;
    block.sizes.splice(half);
    const parent = block.parent;
    if (parent === undefined) {
      this.root = branchOf([block, sibling]);
      return this.root;
    }
    const children = parent.children as Block[];
    const place = children.indexOf(block) + 1;
    parent.sizes[place - 1] = block.count();
    insertInto(parent.sizes, place, sibling.count());
    insertInto(parent.items, place, sibling.items[0]);
    insertInto(parent.keys, place, sibling.keys[0]);
    insertInto(children, place, sibling);
    sibling.parent = parent;
    return parent;
  }
}

/** Tells the branches above a block its new first item. They must never hold one that has left. */
function renewFirst(changed: Block): void {
  let place = 0;
  for (let block = changed; place === 0 && block.parent !== undefined; block = block.parent) {
    place = (block.parent.children as Block[]).indexOf(block);
    block.parent.items[place] = block.items[0];
    block.parent.keys[place] = block.keys[0];
  }
}
