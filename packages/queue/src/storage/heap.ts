import { type HeapMarker, HeapRows, type KeyOrder } from "./heap-rows.js";
import { firstChildOf, parentOf } from "./heap-tree.js";

/** Hears of each change, if it wants to, with a step that takes it back and compares no keys. */
export interface Journal {
  readonly isNeeded: boolean;
  record(undo: () => void): void;
}

/**
 * A stable heap. Each change first finds where a row will go, which only compares, and then moves
 * it, which never does. So a comparator that throws changes nothing, one that reads the heap finds
 * it whole, and a change is undone by making the same move backwards. Only `sink` does both at once,
 * where the keys are plain numbers and no comparator runs.
 */
export class Heap<T> {
  /** A row beyond this is a newcomer whose place is being found. */
  size = 0;
  private readonly rows: HeapRows<T>;
  private nextArrival = 1;

  constructor(
    order: KeyOrder,
    private readonly journal?: Journal,
  ) {
    this.rows = new HeapRows(order);
  }

  get first(): T | undefined {
    return this.size > 0 ? this.rows.itemAt(0) : undefined;
  }

  has(marker: { holder: unknown }): marker is HeapMarker {
    return marker.holder === this.rows;
  }

  /** Fills an empty heap in O(n). If this throws, the heap must be thrown away. */
  load(items: readonly T[], keyOf: (item: T) => unknown): void {
    for (const item of items) this.rows.append(item, keyOf(item), this.nextArrival++, undefined);
    this.size = items.length;
    for (let place = parentOf(this.size - 1); place >= 0; place--) {
      const gap = this.rows.sink(place, place, this.size);
      this.move(gap, this.findBelow(gap, gap, this.size));
    }
  }

  push(item: T, key: unknown, marker?: HeapMarker): void {
    const end = this.size;
    this.rows.append(item, key, this.nextArrival++, marker);
    const target = this.findForNewcomer(end);
    this.size++;
    this.move(end, target);
    if (this.journal?.isNeeded) this.journal.record(this.undoPush(target));
  }

  removeAt(place: number): T {
    // The last row fills the gap.
    const last = this.size - 1;
    const gap = this.rows.sink(place, last, last);
    const target = gap === last ? last : this.find(last, gap, last);
    if (this.journal?.isNeeded) this.journal.record(this.undoRemove(place, gap, target));
    this.rows.swap(gap, last);
    this.move(gap, target);
    this.size = last;
    return this.rows.dropLast();
  }

  /** The new item takes over the marker of the old one, and its turn among ties. */
  replaceAt(place: number, item: T, key: unknown): void {
    const old = this.rows.read(place);
    this.rows.append(item, key, old.arrival, undefined);
    const gap = this.rows.sink(place, this.size, this.size);
    const target = this.findForNewcomer(gap);
    this.overwrite(gap);
    this.move(gap, target);
    this.journal?.record(() => {
      this.move(target, place);
      this.rows.append(old.item, old.key, old.arrival, undefined);
      this.overwrite(place);
    });
  }

  /** Costs O(n), and compares nothing. */
  clear(): void {
    while (this.size > 0) this.removeAt(this.size - 1);
  }

  /** In the order of leaving. The first k items cost O(k log k). */
  *[Symbol.iterator](): Iterator<T> {
    const { rows } = this;
    // The next to leave is always a child of one that has left.
    const candidates = new Heap<number>({
      compare: (a, b) => (rows.precedes(a as number, b as number) ? -1 : 1),
      direction: 0,
    });
    if (this.size > 0) candidates.push(0, 0);
    while (candidates.size > 0) {
      const place = candidates.removeAt(0);
      yield rows.itemAt(place);
      const start = firstChildOf(place);
      const end = Math.min(firstChildOf(place + 1), this.size);
      for (let child = start; child < end; child++) candidates.push(child, child);
    }
  }

  private undoPush(target: number): () => void {
    return () => {
      this.move(target, --this.size);
      this.rows.dropLast();
    };
  }

  private undoRemove(place: number, gap: number, target: number): () => void {
    const row = this.rows.read(gap);
    return () => {
      this.rows.append(row.item, row.key, row.arrival, row.marker);
      this.move(target, place);
      this.rows.swap(place, this.size++);
    };
  }

  /** Puts the newcomer at `place`, under the marker that is there. */
  private overwrite(place: number): void {
    this.rows.swapMarkers(place, this.size);
    this.rows.swap(place, this.size);
    this.rows.dropLast();
  }

  private findForNewcomer(gap: number): number {
    try {
      return this.find(this.size, gap, this.size);
    } catch (error) {
      this.rows.dropLast();
      throw error;
    }
  }

  /** Where the row at `row` would come to rest if it were put at `gap`, in a heap of `size`. */
  private find(row: number, gap: number, size: number): number {
    let place = gap;
    while (place > 0 && this.rows.precedes(row, parentOf(place))) place = parentOf(place);
    return place === gap ? this.findBelow(row, gap, size) : place;
  }

  private findBelow(row: number, gap: number, size: number): number {
    const { rows } = this;
    let place = gap;
    for (let start = firstChildOf(place); start < size; start = firstChildOf(place)) {
      const earliest = rows.earliest(row, start, Math.min(firstChildOf(place + 1), size));
      if (earliest === row) break;
      place = earliest;
    }
    return place;
  }

  /** Moves a row to an ancestor or a descendant. The rows on the way each take a step back. */
  private move(from: number, to: number): void {
    const { rows } = this;
    for (let place = from; place > to; place = parentOf(place)) rows.swap(place, parentOf(place));
    // A path down is known only from its lower end, so `from` holds each displaced row in turn.
    for (let place = to; place > from; place = parentOf(place)) rows.swap(from, place);
  }
}
