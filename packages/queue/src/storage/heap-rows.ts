import { firstChildOf, leastOfFour, warm } from "./heap-tree.js";
import { Marker } from "./marker.js";

const FIRST_ROOM = 4;
const KEPT_ROOM = 1024;

/** Knows the place of one item in a heap. */
export class HeapMarker extends Marker {
  override holder: object | undefined = undefined;
  place = 0;
}

/** How keys are ordered. */
export interface KeyOrder {
  compare(a: unknown, b: unknown): number;
  /** 1 if `compare` is known to put numbers in rising order, -1 if in falling order, or else 0. */
  readonly direction: 1 | -1 | 0;
}

/** All that is stored for one item. */
export interface Row<T> {
  readonly item: T;
  readonly key: unknown;
  readonly arrival: number;
  readonly marker: HeapMarker | undefined;
}

/**
 * The rows of a heap, stored by column. A row is then no allocation, and comparing number keys
 * reads one flat array and follows no pointer. A large heap waits mostly for memory, so each column
 * is made only when a row first needs it.
 */
export class HeapRows<T> {
  private length = 0;
  /** Number keys times the direction, so that the least always comes first. */
  private ranks = new Float64Array(FIRST_ROOM);
  /** Takes over from `ranks` at the first key that cannot be ranked. */
  private keys: unknown[] | undefined = undefined;
  /** Not made while each item is a number that is its own key, since its rank then tells it. */
  private items: T[] | undefined = undefined;
  /** Made with `items`. Equal numbers cannot be told apart, so the rows before that all have 0. */
  private arrivals = new Float64Array(0);
  private markers: (HeapMarker | undefined)[] | undefined = undefined;

  constructor(private readonly order: KeyOrder) {}

  /** Whether the row at `a` leaves before the row at `b`. */
  precedes(a: number, b: number): boolean {
    const { keys, ranks } = this;
    if (keys === undefined) {
      return ranks[a] < ranks[b] || (ranks[a] === ranks[b] && this.arrivedFirst(a, b));
    }
    const result = this.order.compare(keys[a], keys[b]);
    return result < 0 || (!(result > 0) && this.arrivedFirst(a, b));
  }

  /** The place of the row that leaves first, of `rival` and those from `start` up to `end`. */
  earliest(rival: number, start: number, end: number): number {
    let best = rival;
    if (this.keys !== undefined) {
      for (let place = start; place < end; place++) if (this.precedes(place, best)) best = place;
      return best;
    }
    const { ranks } = this;
    // The same loop with the best rank kept at hand.
    let least = ranks[best];
    for (let place = start; place < end; place++) {
      const rank = ranks[place];
      if (rank <= least && (rank < least || this.arrivedFirst(place, best))) {
        best = place;
        least = rank;
      }
    }
    return best;
  }

  /**
   * Moves the row at `from` down past each child that surely leaves before the row at `rival`, and
   * returns its new place. It goes by ranks alone, and stops short at a tie or a place with few children.
   *
   * A heap spends most of its time here. Moving rows on the way down settles the top first, so the
   * processor can begin the next change while this one still waits for memory.
   */
  sink(from: number, rival: number, size: number): number {
    if (this.keys !== undefined) return from;
    const { ranks } = this;
    const bound = ranks[rival];
    let place = from;
    for (let start = firstChildOf(from); start + 4 <= size; start = firstChildOf(place)) {
      warm(ranks, firstChildOf(start), size);
      const least = leastOfFour(ranks, start);
      if (least < 0 || ranks[least] >= bound) break;
      this.swap(place, least);
      place = least;
    }
    return place;
  }

  itemAt(place: number): T {
    return this.items === undefined ? (this.keyAt(place) as T) : this.items[place];
  }

  read(place: number): Row<T> {
    return {
      item: this.itemAt(place),
      key: this.keyAt(place),
      arrival: this.items === undefined ? 0 : this.arrivals[place],
      marker: this.markers?.[place],
    };
  }

  append(item: T, key: unknown, arrival: number, marker: HeapMarker | undefined): void {
    const place = this.length;
    const { direction } = this.order;
    const isRanked = this.keys === undefined && direction !== 0 && isRankable(key);
    if (this.items === undefined && !(isRanked && marker === undefined && isBare(item, key))) {
      this.addItemColumns();
    }
    if (place === this.ranks.length) this.resize(place * 2);
    if (isRanked) {
      this.ranks[place] = key * direction;
    } else {
      this.keys ??= this.column(this.keyAt);
      this.keys.push(key);
    }
    if (marker !== undefined) {
      this.markers ??= this.column(() => undefined);
      marker.holder = this;
      marker.place = place;
    }
    if (this.items !== undefined) {
      this.items.push(item);
      this.arrivals[place] = arrival;
      this.markers?.push(marker);
    }
    this.length++;
  }

  dropLast(): T {
    const item = this.itemAt(--this.length);
    const marker = this.markers?.pop();
    if (marker !== undefined) marker.holder = undefined;
    this.items?.pop();
    this.keys?.pop();
    const room = this.ranks.length;
    if (room > KEPT_ROOM && this.length <= room >> 4) this.resize(room >> 3);
    return item;
  }

  swap(a: number, b: number): void {
    const { ranks, keys } = this;
    // Each column is swapped by its own lines: a shared function would see every kind of array.
    if (keys === undefined) {
      const rank = ranks[a];
      ranks[a] = ranks[b];
      ranks[b] = rank;
    } else {
      const key = keys[a];
      keys[a] = keys[b];
      keys[b] = key;
    }
    const { items, arrivals } = this;
    if (items === undefined) return;
    const item = items[a];
    items[a] = items[b];
    items[b] = item;
    const arrival = arrivals[a];
    arrivals[a] = arrivals[b];
    arrivals[b] = arrival;
    if (this.markers !== undefined) this.swapMarkers(a, b);
  }

  /** Exchanges the markers of two rows, and nothing else. */
  swapMarkers(a: number, b: number): void {
    const { markers } = this;
    if (markers === undefined) return;
    const marker = markers[a];
    placeMarker(markers, markers[b], a);
    placeMarker(markers, marker, b);
  }

  private arrivedFirst(a: number, b: number): boolean {
    return this.items !== undefined && this.arrivals[a] < this.arrivals[b];
  }

  private keyAt(place: number): unknown {
    return this.keys === undefined ? this.ranks[place] * this.order.direction : this.keys[place];
  }

  private addItemColumns(): void {
    this.items = this.column(this.itemAt);
    this.arrivals = new Float64Array(this.ranks.length);
  }

  private column<V>(valueAt: (this: this, place: number) => V): V[] {
    const values: V[] = [];
    for (let place = 0; place < this.length; place++) values.push(valueAt.call(this, place));
    return values;
  }

  private resize(room: number): void {
    if (room < this.ranks.length) {
      // An array that is popped does not always give its storage back, but a copy is exact.
      this.items = this.items?.slice();
      this.keys = this.keys?.slice();
      this.markers = this.markers?.slice();
    }
    this.ranks = resized(this.ranks, room);
    if (this.items !== undefined) this.arrivals = resized(this.arrivals, room);
  }
}

/** Whether an item is its own key, and the same as any that it ties with, which -0 is not. */
function isBare(item: unknown, key: number): boolean {
  return item === key && !Object.is(item, -0) && !Object.is(key, -0);
}

function isRankable(key: unknown): key is number {
  return typeof key === "number" && !Number.isNaN(key);
}

function placeMarker(markers: unknown[], marker: HeapMarker | undefined, place: number): void {
  markers[place] = marker;
  if (marker !== undefined) marker.place = place;
}

function resized(column: Float64Array, room: number): Float64Array<ArrayBuffer> {
  const copy = new Float64Array(room);
  copy.set(column.subarray(0, room));
  return copy;
}
