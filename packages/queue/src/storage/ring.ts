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

  at(index: number): T {
    return this.slots[(this.head + index) & this.mask] as T;
  }

  push(item: T): void {
    if (this.size > this.mask) this.resize(this.size * 2);
    this.slots[(this.head + this.size++) & this.mask] = item;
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

  toArray(): T[] {
    return this.copyTo(new Array(this.size));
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
