import { Dictionary } from "../storage/dictionary.js";

interface Item<T> {
  readonly value: T;
  /** What it is ordered by: a copy, if the value could be mutated. */
  readonly rank: unknown;
  copies: number;
  place: number;
}

/** A dictionary takes -0 for 0, and the two are different results. */
const NEGATIVE_ZERO: unique symbol = /* @__PURE__ */ Symbol("-0");

function copyOf(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(copyOf);
  return value instanceof Date ? new Date(value) : value;
}

/** A multiset that knows its first value. A binary heap, with an index so that any value can leave. */
export class ExtremeHeap<T> {
  private readonly heap: Item<T>[] = [];
  private readonly items: Dictionary<unknown, Item<T>> = new Dictionary();

  constructor(private readonly compare: (a: unknown, b: unknown) => number) {}

  get first(): T | undefined {
    return this.heap.length > 0 ? this.heap[0].value : undefined;
  }

  add(value: T): void {
    const key = Object.is(value, -0) ? NEGATIVE_ZERO : value;
    const known = this.items.get(key);
    if (known !== undefined) {
      known.copies++;
      return;
    }
    const item = { value, rank: copyOf(value), copies: 1, place: this.heap.length };
    this.items.swap(key, item);
    this.heap.push(item);
    this.settle(item, item.place);
  }

  /** Takes out one copy of a value, if there is one. */
  remove(value: T): void {
    const key = Object.is(value, -0) ? NEGATIVE_ZERO : value;
    const item = this.items.get(key);
    if (item === undefined || --item.copies > 0) return;
    this.items.swap(key, undefined);
    const last = this.heap.pop() as Item<T>;
    if (last !== item) this.settle(last, item.place);
  }

  /** Moves an item up or down from `start` to where it belongs. */
  private settle(item: Item<T>, start: number): void {
    const { heap, compare } = this;
    let place = start;
    while (place > 0 && compare(item.rank, heap[(place - 1) >> 1].rank) < 0) {
      place = this.fill(place, (place - 1) >> 1);
    }
    for (let child = 2 * place + 1; place >= start && child < heap.length; child = 2 * place + 1) {
      if (child + 1 < heap.length && compare(heap[child + 1].rank, heap[child].rank) < 0) child++;
      if (compare(heap[child].rank, item.rank) >= 0) break;
      place = this.fill(place, child);
    }
    heap[place] = item;
    item.place = place;
  }

  /** Fills a gap from another place, and returns that place, which is the gap now. */
  private fill(gap: number, from: number): number {
    this.heap[gap] = this.heap[from];
    this.heap[gap].place = gap;
    return from;
  }
}
