import { randomIntegers, randomUuids } from "../../harness/random.js";

/** One row of the table. Where ids count from 0, its id is also its index in the array of rows. */
export interface Row {
  id: number | string;
  group: number;
  active: boolean;
  amount: number;
}

/** How many rows there are, and into how many groups they fall. */
export interface Scale {
  rows: number;
  groups: number;
  /** Each row's id. By default they count from 0. */
  ids?: readonly Row["id"][];
}

const AMOUNTS = 10_000;

/** Ids that must be hashed, by the name of their kind. */
export const hashedIds = {
  // They are spread over 30 bits. An odd multiplier gives each index an id of its own.
  "scattered ids": (count: number): number[] =>
    Array.from({ length: count }, (_, index) => Math.imul(index, 0x2545f491) & 0x3fffffff),
  "UUID keys": randomUuids,
};

/** Half of each group's rows are active. */
function rowOf(index: number, { groups, ids }: Scale, amount: number): Row {
  const id = ids ? ids[index] : index;
  return { id, group: index % groups, active: Math.floor(index / groups) % 2 === 0, amount };
}

/** The rows before any update. Another seed gives them other amounts. */
export function initialRows(scale: Scale, seed = 1): Row[] {
  const random = randomIntegers(seed);
  return Array.from({ length: scale.rows }, (_, index) => rowOf(index, scale, random(AMOUNTS)));
}

/** Each call gives a new version of a random row, with another amount. */
export function updates(scale: Scale): () => Row {
  const random = randomIntegers(2);
  return () => rowOf(random(scale.rows), scale, random(AMOUNTS));
}

/** The rows after the first `count` updates. Their ids must count from 0. */
export function rowsAfter(scale: Scale, count: number): Row[] {
  const rows = initialRows(scale);
  const next = updates(scale);
  for (let done = 0; done < count; done++) {
    const row = next();
    rows[row.id as number] = row;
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
