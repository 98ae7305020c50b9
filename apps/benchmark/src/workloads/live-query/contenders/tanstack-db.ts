import {
  createCollection,
  createLiveQueryCollection,
  eq,
  type SyncConfig,
  sum,
} from "@tanstack/db";
import type { Row } from "../rows.js";
import type { Query } from "../trials.js";

/** A live query. Rows are written as a sync source writes them, which skips optimistic state. */
export const query: Query = (rows, show) => {
  let source!: Parameters<SyncConfig<Row, Row["id"]>["sync"]>[0];
  const collection = createCollection<Row, Row["id"]>({
    getKey: (row) => row.id,
    startSync: true,
    sync: {
      rowUpdateMode: "full",
      sync(given) {
        source = given;
        source.begin();
        for (const value of rows) source.write({ type: "insert", value });
        source.commit();
        source.markReady();
      },
    },
  });
  const top = createLiveQueryCollection({
    startSync: true,
    query: (builder) =>
      builder
        .from({ row: collection })
        .where(({ row }) => eq(row.active, true))
        .groupBy(({ row }) => row.group)
        .select(({ row }) => ({ group: row.group, total: sum(row.amount) }))
        .orderBy(({ $selected }) => $selected.total, "desc")
        .limit(10),
  });
  top.subscribeChanges(() => show(top.toArray.map((group) => group.total)), {
    includeInitialState: true,
  });

  return (value) => {
    source.begin();
    source.write({ type: "update", value });
    source.commit();
  };
};
