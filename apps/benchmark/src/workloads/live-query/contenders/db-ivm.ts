import * as ivm from "@tanstack/db-ivm";
import type { Row } from "../rows.js";
import type { Query } from "../trials.js";

type Ranked<T> = [key: string | number, [value: T, position: string]];

/** Applies the changes of a top-k operator to its last output, and shows the result in order. */
export function showRanking<T>(
  show: (values: T[]) => void,
): (changes: ivm.MultiSet<Ranked<T>>) => void {
  const ranking = new Map<string | number, Ranked<T>[1]>();
  return (message) => {
    for (const [[key, entry], count] of message.getInner()) {
      if (count > 0) ranking.set(key, entry);
      else if (ranking.get(key)?.[1] === entry[1]) ranking.delete(key);
    }
    show([...ranking.values()].sort((a, b) => (a[1] < b[1] ? -1 : 1)).map(([value]) => value));
  };
}

/** db-ivm keeps no table, so a `Map` beside it supplies the row that an update must retract. */
function dataflow(
  build: (active: ivm.IStreamBuilder<Row>, show: (top: number[]) => void) => void,
): Query {
  return (rows, show) => {
    const table = new Map<Row["id"], Row>();
    for (const row of rows) table.set(row.id, row);
    const graph = new ivm.D2();
    const input = graph.newInput<Row>();
    build(input.pipe(ivm.filter((row) => row.active)), show);
    graph.finalize();
    input.sendData(new ivm.MultiSet(rows.map((row) => [row, 1])));
    graph.run();

    return (row) => {
      input.sendData(
        new ivm.MultiSet([
          [table.get(row.id) as Row, -1],
          [row, 1],
        ]),
      );
      table.set(row.id, row);
      graph.run();
    };
  };
}

/** The fastest way that we found: a reducer of our own, over [id, amount] pairs that need no hash. */
export const query = dataflow((active, show) =>
  active.pipe(
    ivm.map((row): [number, [Row["id"], number]] => [row.group, [row.id, row.amount]]),
    ivm.reduce((members: [[Row["id"], number], number][]): [number, number][] => {
      let total = 0;
      for (const member of members) total += member[0][1] * member[1];
      return members.length > 0 ? [[total, 1]] : [];
    }),
    ivm.topKWithFractionalIndex((a: number, b: number) => b - a, { limit: 10 }),
    ivm.output(showRanking(show)),
  ),
);

/** With the built-in `groupBy` and `sum`, which are what Tendril's `aggregate` and `sum` are. */
export const groupByQuery = dataflow((active, show) =>
  active.pipe(
    ivm.groupBy((row) => ({ group: row.group }), {
      total: ivm.groupByOperators.sum((row: Row) => row.amount),
    }),
    ivm.map(([key, group]): [string, number] => [key, group.total]),
    ivm.topKWithFractionalIndex((a: number, b: number) => b - a, { limit: 10 }),
    ivm.output(showRanking(show)),
  ),
);
