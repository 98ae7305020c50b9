import { Ring } from "./ring.js";

// An enum, because its members are compiled to literals, and a module's constants are not.
enum Paging {
  Bits = 7,
  Length = 1 << Bits,
  Mask = Length - 1,
}

type Page<T> = (T | undefined)[];

// A copy of this has no holes, and never has to change its kind of elements.
const BLANK_PAGE: readonly undefined[] = /* @__PURE__ */ Array.from({ length: Paging.Length });

/**
 * A ring of small pages. It grows and shrinks a page at a time and never copies its items, where one
 * long array would be allocated anew at each doubling and halving. Callers check that an item or an
 * index exists.
 *
 *     front              back
 *     [ . . a b ][ c d e f ][ g . . . ]
 *           head                tail
 */
export class PagedRing<T> {
  private front: Page<T> = BLANK_PAGE.slice();
  private back: Page<T> = this.front;
  /** The first item's slot. Both ends are counted from the start of the front page. */
  private head = 0;
  /** The next free slot. There always is one: a page is added as soon as the last is full. */
  private tail = 0;
  private readonly pages = new Ring<Page<T>>();
  /** The last page to fall empty, kept so that a steady flow allocates nothing. */
  private spare: Page<T> | undefined = undefined;

  constructor() {
    this.pages.push(this.front);
  }

  // Here and in `push` and `shift`, `| 0` spares V8 a check for overflow, which shows at this speed.
  get size(): number {
    return (this.tail - this.head) | 0;
  }

  get isEmpty(): boolean {
    return this.head === this.tail;
  }

  get first(): T | undefined {
    return this.front[this.head];
  }

  get last(): T | undefined {
    return this.size === 0 ? undefined : this.at(this.size - 1);
  }

  at(index: number): T {
    const slot = this.head + index;
    return this.pages.at(slot >> Paging.Bits)[slot & Paging.Mask] as T;
  }

  set(index: number, item: T): void {
    const slot = this.head + index;
    this.pages.at(slot >> Paging.Bits)[slot & Paging.Mask] = item;
  }

  push(item: T): void {
    const { tail } = this;
    this.back[tail & Paging.Mask] = item;
    this.tail = (tail + 1) | 0;
    if ((tail & Paging.Mask) === Paging.Mask) this.addBack();
  }

  shift(): T {
    const { front, head } = this;
    const item = front[head] as T;
    front[head] = undefined;
    this.head = (head + 1) | 0;
    if (head === Paging.Mask) this.dropFront();
    return item;
  }

  unshift(item: T): void {
    if (this.head === 0) {
      this.front = this.freePage();
      this.pages.unshift(this.front);
      this.head = Paging.Length;
      this.tail += Paging.Length;
    }
    this.front[--this.head] = item;
  }

  pop(): T {
    if ((this.tail & Paging.Mask) === 0) {
      this.spare = this.pages.pop();
      this.back = this.pages.at(this.pages.size - 1);
    }
    const slot = --this.tail & Paging.Mask;
    const item = this.back[slot] as T;
    this.back[slot] = undefined;
    return item;
  }

  /** Costs the distance to the nearer end, as does `removeAt`. */
  insertAt(index: number, item: T): void {
    if (index < this.size / 2) {
      this.unshift(item);
      this.move(0, index);
    } else {
      this.push(item);
      this.move(this.size - 1, index);
    }
  }

  removeAt(index: number): T {
    const isNearFront = index < this.size / 2;
    this.move(index, isNearFront ? 0 : this.size - 1);
    return isNearFront ? this.shift() : this.pop();
  }

  /** Empties the ring in O(1), and returns another that has its items. */
  takeAll(): PagedRing<T> {
    const taken = Object.assign(new PagedRing<T>(), this);
    this.restore(new PagedRing());
    return taken;
  }

  /** The reverse of `takeAll`. */
  restore(taken: PagedRing<T>): void {
    Object.assign(this, taken);
  }

  toArray(): T[] {
    const items: T[] = new Array(this.size);
    for (let index = 0; index < items.length; index++) items[index] = this.at(index);
    return items;
  }

  *[Symbol.iterator](): Iterator<T> {
    for (let index = 0; index < this.size; index++) yield this.at(index);
  }

  /** Moves one item, and closes up those that it passes. */
  private move(from: number, to: number): void {
    const item = this.at(from);
    const step = from < to ? 1 : -1;
    for (let index = from; index !== to; index += step) this.set(index, this.at(index + step));
    this.set(to, item);
  }

  private addBack(): void {
    this.back = this.freePage();
    this.pages.push(this.back);
  }

  private dropFront(): void {
    this.spare = this.pages.shift();
    this.front = this.pages.at(0);
    this.head = 0;
    this.tail -= Paging.Length;
  }

  private freePage(): Page<T> {
    const page = this.spare ?? BLANK_PAGE.slice();
    this.spare = undefined;
    return page;
  }
}
