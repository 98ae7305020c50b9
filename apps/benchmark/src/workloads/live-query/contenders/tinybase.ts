import { createQueries, createStore } from "tinybase";
import type { Query } from "../trials.js";

/** A grouped query. Only the cell that changed is written. */
export const query: Query = (rows, show) => {
  const store = createStore();
  store.transaction(() => {
    for (const { id, group, active, amount } of rows) {
      store.setRow("rows", `${id}`, { group, active, amount });
    }
  });
  const queries = createQueries(store);
  queries.setQueryDefinition("groups", "rows", ({ select, where, group }) => {
    select("group");
    select("amount");
    where("active", true);
    group("amount", "sum").as("total");
  });

  // A listener on the sorted ids would miss a total that changes without moving.
  const showTop = (): void => {
    const ids = queries.getResultSortedRowIds("groups", "total", true, 0, 10);
    show(ids.map((id) => queries.getResultCell("groups", id, "total") as number));
  };
  queries.addResultTableListener("groups", showTop);
  showTop();
  return (row) => store.setCell("rows", `${row.id}`, "amount", row.amount);
};
