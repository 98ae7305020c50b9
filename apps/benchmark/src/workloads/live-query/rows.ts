import { randomIntegers } from "../../harness/random.js";

/** One row of the table. Unless ids are scattered, its id is also its index in the array of rows. */
export interface Row {
  id: number;
  group: number;
  active: boolean;
  amount: number;
}

/** How many rows there are, and into how many groups they fall. */
export interface Scale {
  rows: number;
  groups: number;
  /** Whether ids are spread over 30 bits, in no order, instead of counting from 0. */
  isScattered?: boolean;
}

const AMOUNTS = 10_000;

/** Half of each group's rows are active. */
function rowOf(index: number, { groups, isScattered }: Scale, amount: number): Row {
  // An odd multiplier gives each index an id of its own.
  const id = isScattered ? Math.imul(index, 0x2545f491) & 0x3fffffff : index;
  return { id, group: index % groups, active: Math.floor(index / groups) % 2 === 0, amount };
}

/** The rows before any update. */
export function initialRows(scale: Scale): Row[] {
  const random = randomIntegers(1);
  return Array.from({ length: scale.rows }, (_, index) => rowOf(index, scale, random(AMOUNTS)));
}

/** Each call gives a new version of a random row, with another amount. */
export function updates(scale: Scale): () => Row {
  const random = randomIntegers(2);
  return () => rowOf(random(scale.rows), scale, random(AMOUNTS));
}

/** The rows after the first `count` updates. Their ids must not be scattered. */
export function rowsAfter(scale: Scale, count: number): Row[] {
  const rows = initialRows(scale);
  const next = updates(scale);
  for (let done = 0; done < count; done++) {
    const row = next();
    rows[row.id] = row;
  }
  return rows;
}

/** The query's answer: the ten greatest sums of a group's active rows. */
export function topTen(rows: readonly Row[]): number[] {
  const totals = new Map<number, number>();
  // forEach is the one way to walk a MobX array without a copy, or a proxy call for each row.
  rows.forEach(({ group, active, amount }) => {
    if (active) totals.set(group, (totals.get(group) ?? 0) + amount);
  });
  return [...totals.values()].sort((a, b) => b - a).slice(0, 10);
}
