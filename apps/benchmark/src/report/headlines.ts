import { formatBytes, formatTime } from "../harness/format.js";
import type { Results } from "../harness/results.js";
import type { CaseResult, WorkloadResult } from "../harness/run-workload.js";
import { named } from "./select.js";

function timeOf({ contenders }: CaseResult, name: string): string {
  return formatTime(named(contenders, name).nanoseconds.median);
}

function newQuestion({ cases }: WorkloadResult): string {
  const slider = named(cases, "move a threshold past 1% of the rows");
  const sort = named(cases, "sort all rows");
  return `- **${timeOf(slider, "tendril")}** to nudge a filter's threshold over 200,000 rows, and ${timeOf(sort, "tendril")} to sort them all. Plain arrays take ${timeOf(slider, "arrays")} and ${timeOf(sort, "toSorted")}.`;
}

/** The figures of the README and the home page: a row changes, the query changes, and size. */
export function headlines({ workloads, sizes }: Results): string {
  const update = named(named(workloads, "live-query").cases, "update in 100,000 rows");
  const [core, views] = sizes.map(({ bytes }) => formatBytes(bytes));
  return [
    `- **${timeOf(update, "tendril")}** to update a live query over 100,000 rows when one row changes. @tanstack/db-ivm takes ${timeOf(update, "@tanstack/db-ivm")}, and recomputing ${timeOf(update, "recomputing")}.`,
    ...workloads.filter(({ name }) => name === "new-question").map(newQuestion),
    `- **${views}** in your bundle for a table and a live query, minified and gzipped. Signals alone add ${core}.`,
  ].join("\n");
}
