import { topTen } from "../rows.js";
import type { Query } from "../trials.js";

/** One pass over a plain array, after every update. */
export const query: Query = (rows, show) => {
  show(topTen(rows));
  return (row) => {
    rows[row.id as number] = row;
    show(topTen(rows));
  };
};
