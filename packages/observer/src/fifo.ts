/** First in, first out, in O(1) amortised. `Array.prototype.shift` is linear on a long array. */
export class Fifo<T> {
  private incoming: T[] = [];
  /** The oldest items, with the very oldest last. */
  private outgoing: T[] = [];

  get size(): number {
    return this.incoming.length + this.outgoing.length;
  }

  push(item: T): void {
    this.incoming.push(item);
  }

  /** Takes the oldest item. The caller has seen that there is one. */
  shift(): T {
    if (this.outgoing.length === 0) {
      this.outgoing = this.incoming.reverse();
      this.incoming = [];
    }
    return this.outgoing.pop() as T;
  }
}
