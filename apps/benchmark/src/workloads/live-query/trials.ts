import type { Trial } from "../../harness/workload.js";
import { initialRows, type Row, type Scale, updates } from "./rows.js";

/**
 * Loads the rows and builds a query over them. It calls `show` with the answer, now and whenever
 * that changes, and returns a function that replaces one row. It may write to `rows`.
 */
export type Query<Answer = number[]> = (
  rows: Row[],
  show: (answer: Answer) => void,
) => (row: Row) => void;

/** Times one update, up to the moment at which the new answer has been shown. */
export function updating<Answer>(query: Query<Answer>, scale: Scale, operations: number): Trial {
  let shown: Answer;
  const update = query(initialRows(scale), (answer) => {
    shown = answer;
  });
  const next = updates(scale);
  return {
    operations,
    run() {
      for (let done = 0; done < operations; done++) update(next());
      return shown;
    },
  };
}

/** Times loading the rows and building the query, up to its first answer. */
export function loading(query: Query, scale: Scale): Trial {
  const rows = initialRows(scale);
  // Holding the means to update a query holds all of it. The first is weighed, and stays.
  const queries: unknown[] = [];
  let shown: number[] | undefined;
  return {
    operations: 1,
    resident: queries,
    prepare() {
      queries.splice(1);
      shown = undefined;
    },
    run() {
      const update = query(rows, (answer) => {
        shown = answer;
      });
      queries.push(update);
      return shown;
    },
  };
}

/** Times replacing every row in one batch, and putting them back in another. */
export function rewriting(
  query: Query,
  batch: (writes: () => void) => void,
  rows: Row[],
  otherRows: Row[],
): Trial {
  let shown: number[];
  const update = query(rows, (answer) => {
    shown = answer;
  });
  function write(version: Row[]): number[] {
    batch(() => {
      for (const row of version) update(row);
    });
    return shown;
  }
  return { operations: 2, run: () => [write(otherRows), write(rows)] };
}
