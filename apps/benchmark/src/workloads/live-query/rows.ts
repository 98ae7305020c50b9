import { randomIntegers } from "../../harness/random.js";

/** One row of the table. Its id is also its index in the array of rows. */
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
}

const AMOUNTS = 10_000;

/** Half of each group's rows are active. */
function rowOf(id: number, groups: number, amount: number): Row {
  return { id, group: id % groups, active: Math.floor(id / groups) % 2 === 0, amount };
}

/** The rows before any update. */
export function initialRows({ rows, groups }: Scale): Row[] {
  const random = randomIntegers(1);
  return Array.from({ length: rows }, (_, id) => rowOf(id, groups, random(AMOUNTS)));
}

/** Each call gives a new version of a random row, with another amount. */
export function updates({ rows, groups }: Scale): () => Row {
  const random = randomIntegers(2);
  return () => rowOf(random(rows), groups, random(AMOUNTS));
}

/** The rows after the first `count` updates. */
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
