import { effect } from "@tendril/core";
import { aggregate, filter, HashTable, sortBy, sum } from "@tendril/hashtable";
import type { Row } from "../rows.js";
import type { Query } from "../trials.js";

/** The rows in a table, by id. */
export function tableOf<R extends Pick<Row, "id">>(rows: R[]): HashTable<R["id"], R> {
  const table = new HashTable<R["id"], R>();
  for (const row of rows) table.set(row.id, row);
  return table;
}

/** Three views and an effect. */
export const query: Query = (rows, show) => {
  const table = tableOf(rows);
  const active = filter(table, (row) => row.active);
  const groups = aggregate(active, (row) => row.group, { total: sum((row) => row.amount) });
  const top = sortBy(groups, (group) => group.total, { descending: true, limit: 10 });
  effect(() => show(top.toArray().map((group) => group.total)));
  return (row) => table.set(row.id, row);
};
