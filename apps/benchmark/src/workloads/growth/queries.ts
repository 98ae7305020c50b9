import { effect } from "@tendril/core";
import {
  aggregate,
  filter,
  HashTable,
  join,
  min,
  type ReadonlyTable,
  sortBy,
} from "@tendril/hashtable";
import type { Trial } from "../../harness/workload.js";
import { tableOf } from "../live-query/contenders/tendril.js";
import { initialRows, type Row, type Scale } from "../live-query/rows.js";
import type { Query } from "../live-query/trials.js";

export { query as topTen } from "../live-query/contenders/tendril.js";

/** Follows a view's changes, and shows the sum of a measure over it. */
function showSum<V>(
  view: ReadonlyTable<Row["id"], V>,
  measure: (value: V) => number,
  show: (total: number) => void,
): void {
  let total = 0;
  for (const value of view.values()) total += measure(value);
  view.onChange((changes) => {
    for (const change of changes) {
      if (change.type !== "add") total -= measure(change.previous);
      if (change.type !== "delete") total += measure(change.value);
    }
    show(total);
  });
  show(total);
}

/** Each row joined to its group's rate, which is the group's number plus one. */
export const joined: Query<number> = (rows, show) => {
  const table = tableOf(rows);
  const rates = new HashTable(rows.map(({ group }) => [group, group + 1]));
  showSum(
    join(table, rates, (row) => row.group),
    ([row, rate]) => row.amount * rate,
    show,
  );
  return (row) => table.set(row.id, row);
};

/** The least amount of each group. */
export const minimums: Query<number> = (rows, show) => {
  const table = tableOf(rows);
  const groups = aggregate(table, (row) => row.group, { least: min((row) => row.amount) });
  showSum(groups, (group) => group.least ?? 0, show);
  return (row) => table.set(row.id, row);
};

/** The middle amount, from a sort of all rows. */
export const median: Query<number | undefined> = (rows, show) => {
  const table = tableOf(rows);
  const sorted = sortBy(table, (row) => row.amount);
  effect(() => show(sorted.at(rows.length >> 1)?.amount));
  return (row) => table.set(row.id, row);
};

/** One row leaves a watched filter and comes back, again and again. Gives the sizes seen, summed. */
export function toggling(scale: Scale, operations: number): Trial {
  const rows = initialRows(scale);
  const table = tableOf(rows);
  const active = filter(table, (row) => row.active);
  const versions = [{ ...rows[0], active: false }, rows[0]];
  let seen = 0;
  effect(() => {
    seen += active.size;
  });
  return {
    operations,
    run() {
      seen = 0;
      for (let done = 0; done < operations; done++) table.set(0, versions[done % 2]);
      return seen;
    },
  };
}
