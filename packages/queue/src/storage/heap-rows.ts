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
 * reads one flat array and follows no pointer.
 */
export class HeapRows<T> {
  items: T[] = [];
  /** Number keys times the direction, so that the least always comes first. */
  private ranks = new Float64Array(FIRST_ROOM);
  private arrivals = new Float64Array(FIRST_ROOM);
  /** Takes over from `ranks` at the first key that cannot be ranked. */
  private keys: unknown[] | undefined = undefined;
  /** Made at the first marker. */
  private markers: (HeapMarker | undefined)[] | undefined = undefined;

  constructor(private readonly order: KeyOrder) {}

  /** Whether the row at `a` leaves before the row at `b`. Ties go by arrival. */
  precedes(a: number, b: number): boolean {
    const { keys, ranks, arrivals } = this;
    if (keys === undefined) {
      return ranks[a] < ranks[b] || (ranks[a] === ranks[b] && arrivals[a] < arrivals[b]);
    }
    const result = this.order.compare(keys[a], keys[b]);
    return result < 0 || (!(result > 0) && arrivals[a] < arrivals[b]);
  }

  /** The place of the row that leaves first, of those from `start` and before `end`. */
  earliest(start: number, end: number): number {
    if (this.keys === undefined && end - start === 4) {
      // Which of four rows wins is a guess that a processor gets wrong, so this is arithmetic
      // instead of branches. It is right unless the winner had a tie on its way.
      const { ranks } = this;
      const left = start + +(ranks[start + 1] < ranks[start]);
      const right = start + 2 + +(ranks[start + 3] < ranks[start + 2]);
      const best = left + (right - left) * +(ranks[right] < ranks[left]);
      const sibling = start + ((best - start) ^ 1);
      if (ranks[left] !== ranks[right] && ranks[best] !== ranks[sibling]) return best;
    }
    let best = start;
    for (let place = start + 1; place < end; place++) if (this.precedes(place, best)) best = place;
    return best;
  }

  read(place: number): Row<T> {
    return {
      item: this.items[place],
      key: this.keyAt(place),
      arrival: this.arrivals[place],
      marker: this.markers?.[place],
    };
  }

  append(item: T, key: unknown, arrival: number, marker: HeapMarker | undefined): void {
    const place = this.items.length;
    const { direction } = this.order;
    if (place === this.ranks.length) this.resize(place * 2);
    if (this.keys === undefined && direction !== 0 && isRankable(key)) {
      this.ranks[place] = key * direction;
    } else {
      this.keys ??= this.items.map((_, earlier) => this.keyAt(earlier));
      this.keys.push(key);
    }
    if (marker !== undefined) {
      this.markers ??= this.items.map(() => undefined);
      marker.holder = this;
      marker.place = place;
    }
    this.markers?.push(marker);
    this.arrivals[place] = arrival;
    this.items.push(item);
  }

  dropLast(): T {
    const item = this.items.pop() as T;
    const marker = this.markers?.pop();
    if (marker !== undefined) marker.holder = undefined;
    this.keys?.pop();
    const room = this.ranks.length;
    if (room > KEPT_ROOM && this.items.length <= room >> 3) this.resize(room >> 2);
    return item;
  }

  swap(a: number, b: number): void {
    const { items, ranks, arrivals, keys, markers } = this;
    // Each column is swapped by its own lines: a shared function would see every kind of array.
    const item = items[a];
    items[a] = items[b];
    items[b] = item;
    const arrival = arrivals[a];
    arrivals[a] = arrivals[b];
    arrivals[b] = arrival;
    if (keys === undefined) {
      const rank = ranks[a];
      ranks[a] = ranks[b];
      ranks[b] = rank;
    } else {
      const key = keys[a];
      keys[a] = keys[b];
      keys[b] = key;
    }
    if (markers !== undefined) this.swapMarkers(a, b);
  }

  /** Exchanges the markers of two rows, and nothing else. */
  swapMarkers(a: number, b: number): void {
    const { markers } = this;
    if (markers === undefined) return;
    const marker = markers[a];
    placeMarker(markers, markers[b], a);
    placeMarker(markers, marker, b);
  }

  private keyAt(place: number): unknown {
    return this.keys === undefined ? this.ranks[place] * this.order.direction : this.keys[place];
  }

  private resize(room: number): void {
    if (room < this.ranks.length) {
      // An array that is popped does not always give its storage back, but a copy is exact.
      this.items = this.items.slice();
      this.keys = this.keys?.slice();
      this.markers = this.markers?.slice();
    }
    this.ranks = resized(this.ranks, room);
    this.arrivals = resized(this.arrivals, room);
  }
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
