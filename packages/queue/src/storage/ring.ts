const FIRST_LENGTH = 4;
/** Storage of this length is kept, so that a small queue that fills and drains never allocates. */
const KEPT_LENGTH = 1024;

/** A growing and shrinking ring buffer. Callers check that an item or an index exists. */
export class Ring<T> {
  size = 0;
  /** Its length is a power of two, so that a mask wraps an index. Free slots hold nothing. */
  private slots: (T | undefined)[] = new Array(FIRST_LENGTH);
  private mask = FIRST_LENGTH - 1;
  private head = 0;
  /** The size at which the storage shrinks, or -1 if it is as small as it gets. */
  private sparseSize = -1;

  get first(): T | undefined {
    return this.slots[this.head];
  }

  get last(): T | undefined {
    return this.at(this.size - 1);
  }

  at(index: number): T {
    return this.slots[(this.head + index) & this.mask] as T;
  }

  set(index: number, item: T): void {
    this.slots[(this.head + index) & this.mask] = item;
  }

  push(item: T): void {
    if (this.size > this.mask) this.resize(this.size * 2);
    this.set(this.size++, item);
  }

  unshift(item: T): void {
    if (this.size > this.mask) this.resize(this.size * 2);
    this.head = (this.head - 1) & this.mask;
    this.slots[this.head] = item;
    this.size++;
  }

  shift(): T {
    const { slots, head } = this;
    const item = slots[head] as T;
    slots[head] = undefined;
    this.head = (head + 1) & this.mask;
    if (--this.size === this.sparseSize) this.shrink();
    return item;
  }

  pop(): T {
    const slot = (this.head + this.size - 1) & this.mask;
    const item = this.slots[slot] as T;
    this.slots[slot] = undefined;
    if (--this.size === this.sparseSize) this.shrink();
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
  takeAll(): Ring<T> {
    const taken = Object.assign(new Ring<T>(), this);
    this.restore(new Ring());
    return taken;
  }

  /** The reverse of `takeAll`. */
  restore(taken: Ring<T>): void {
    Object.assign(this, taken);
  }

  toArray(): T[] {
    return this.copyTo(new Array(this.size));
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

  // It shrinks when a sixteenth full, to a half full: late and far, so that draining copies little.
  private shrink(): void {
    this.resize(Math.max(this.size * 2, KEPT_LENGTH));
  }

  private resize(length: number): void {
    this.slots = this.copyTo(new Array(length));
    this.mask = length - 1;
    this.head = 0;
    this.sparseSize = length > KEPT_LENGTH ? length >> 4 : -1;
  }

  private copyTo(target: T[]): T[] {
    const { slots, head, mask, size } = this;
    for (let index = 0; index < size; index++) target[index] = slots[(head + index) & mask] as T;
    return target;
  }
}
