import type { Column } from "../storage/column.js";
import { compareRows, type SortedRow, type Sorting } from "../tracking/sequence.js";

/** The first `count` of some slots, in the order of their rows. It reuses the array. */
export function sortSlots(
  slots: number[],
  rows: Column<SortedRow>,
  sorting: Sorting,
  count: number,
): number[] {
  const compare = (a: number, b: number): number => compareRows(sorting, rows.get(a), rows.get(b));
  if (count >= slots.length)
    return sorting.isNatural && sortByKeys(slots, rows, sorting) ? slots : slots.sort(compare);
  // Most rows are turned away by one comparison, with the last of the best so far.
  const best: number[] = [];
  let last = -1;
  for (const slot of slots) {
    if ((last >= 0 && compare(slot, last) > 0) || best.push(slot) < 2 * count) continue;
    best.sort(compare).length = count;
    last = best[count - 1];
  }
  return best.sort(compare).slice(0, count);
}

/**
 * Orders slots by their bare sort keys, of which there are often few, with no look at a row for each
 * comparison. Says whether that is all: it can leave ties out of order.
 */
function sortByKeys(slots: number[], rows: Column<SortedRow>, { compare }: Sorting): boolean {
  const groups = new Map<unknown, number[]>();
  let isDone = true;
  let newest = 0;
  for (const slot of slots) {
    const { sortKey, arrival } = rows.get(slot);
    groups.get(sortKey)?.push(slot) ?? groups.set(sortKey, [slot]);
    isDone &&= newest < arrival;
    newest = arrival;
  }
  const keys = [...groups.keys()].sort(compare);
  let place = 0;
  for (const key of keys) for (const slot of groups.get(key) as number[]) slots[place++] = slot;
  return isDone && keys.every((key, at) => at === 0 || compare(keys[at - 1], key) < 0);
}
