import type { Column } from "../storage/column.js";
import { sortByNumber } from "../storage/sort-by-number.js";
import { compareRows, type SortedRow, type Sorting } from "../tracking/sequence.js";

/** With fewer rows than this, setting up a radix sort costs more than comparing them. */
const FEWEST_FOR_RADIX = 2000;

/** The first `count` of some slots, in the order of their rows. */
export function sortSlots(
  slots: number[],
  rows: Column<SortedRow>,
  sorting: Sorting,
  count: number,
): number[] {
  const compare = (a: number, b: number): number => compareRows(sorting, rows.get(a), rows.get(b));
  if (count >= slots.length) return sortAsNumbers(slots, rows, sorting) ?? slots.sort(compare);
  // Most rows are turned away by one comparison, with the last of the best so far.
  const best: number[] = [];
  const trim = (): unknown => best.sort(compare).splice(count);
  let last = -1;
  for (const slot of slots) {
    if ((last >= 0 && compare(slot, last) > 0) || best.push(slot) < 2 * count) continue;
    trim();
    last = best[count - 1];
  }
  trim();
  return best;
}

function sortAsNumbers(
  slots: number[],
  rows: Column<SortedRow>,
  sorting: Sorting,
): number[] | undefined {
  if (!sorting.isNatural || slots.length < FEWEST_FOR_RADIX) return undefined;
  const numbers = new Float64Array(slots.length);
  const arrivals = new Float64Array(slots.length);
  let isByArrival = true;
  for (let at = 0; at < slots.length; at++) {
    const { sortKey, arrival } = rows.get(slots[at]);
    const number = sortKey ?? Number.NaN;
    if (typeof number !== "number") return undefined;
    numbers[at] = sorting.isDescending ? -number : number;
    arrivals[at] = arrival;
    if (at > 0 && arrival < arrivals[at - 1]) isByArrival = false;
  }
  // The radix sort leaves ties as they are, so the rows must first be in order of arrival.
  return isByArrival
    ? sortByNumber(slots, numbers)
    : sortAsNumbers(sortByNumber(slots, arrivals), rows, sorting);
}
