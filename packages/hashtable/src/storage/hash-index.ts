/**
 * An open-addressing index over a space. A cell is a key's slot plus one, under the top
 * bits of its hash. Those rule out most wrong keys without a look at them. It is a bare array,
 * because an object around it would be one more load in each lookup.
 */
export type HashIndex = Int32Array;

// An enum, because its members are compiled to literals.
enum Cell {
  Empty = 0,
  Vacated = -1,
  SlotBits = 25,
  SlotMask = (1 << SlotBits) - 1,
}

/** Beyond this, an index costs more in cache misses than in cells passed over, and is kept fuller. */
const LARGEST_SPARSE_INDEX = 32_768;

/** How many keys may be entered in an index, counting those that have since left. */
export function capacityOf(cells: number): number {
  return cells <= LARGEST_SPARSE_INDEX ? cells / 2 : cells * 0.8;
}

/** An index with room for well over this many keys. */
export function createIndex(keys: number): HashIndex {
  let cells = 8;
  while (capacityOf(cells) <= keys * 1.33) cells *= 2;
  return new Int32Array(cells);
}

/** The first place, from `place` on, whose cell is empty or may be of a key with this hash. */
export function candidate(index: HashIndex, place: number, hash: number): number {
  const mask = index.length - 1;
  for (let next = place & mask; ; next = (next + 1) & mask) {
    const cell = index[next];
    if (cell === Cell.Empty || (cell ^ hash) >>> Cell.SlotBits === 0) return next;
  }
}

/** The slot in a candidate's cell, or -1 if that is empty. */
export function slotIn(index: HashIndex, place: number): number {
  return (index[place] & Cell.SlotMask) - 1;
}

export function enter(index: HashIndex, slot: number, hash: number): void {
  const mask = index.length - 1;
  let place = hash & mask;
  while (index[place] > Cell.Empty) place = (place + 1) & mask;
  index[place] = (hash & ~Cell.SlotMask) | (slot + 1);
}

export function vacate(index: HashIndex, slot: number, hash: number): void {
  const mask = index.length - 1;
  let place = hash & mask;
  while (slotIn(index, place) !== slot) place = (place + 1) & mask;
  // If the next cell is empty, no search needs to pass through this one.
  index[place] = index[(place + 1) & mask] === Cell.Empty ? Cell.Empty : Cell.Vacated;
}
