import { formatBytes, formatTime, formatTimes } from "../harness/format.js";
import type { Results } from "../harness/results.js";
import type { CaseResult, WorkloadResult } from "../harness/run-workload.js";
import { named } from "./select.js";

function timeOf({ contenders }: CaseResult, name: string): string {
  return formatTime(named(contenders, name).nanoseconds.median);
}

function newQuestion({ cases }: WorkloadResult): string {
  const slider = named(cases, "move a threshold past 1% of the rows");
  const sort = named(cases, "sort all rows");
  return `- Over 200,000 rows, a small move of a filter's threshold takes **${timeOf(slider, "tendril")}**, and sorting them all **${timeOf(sort, "tendril")}**. Plain arrays take ${timeOf(slider, "arrays")} and ${timeOf(sort, "toSorted")}.`;
}

/** The figures that the README repeats. */
export function headlines({ workloads, sizes }: Results): string {
  const update = named(named(workloads, "live-query").cases, "update in 100,000 rows");
  const graph = named(workloads, "graph").targets.map(
    ({ ratio, peer }) => `**${formatTimes(ratio.median)}** that of ${peer}`,
  );
  const [core, views] = sizes.map(({ bytes }) => formatBytes(bytes));
  return [
    `- One update to a live query over 100,000 rows takes **${timeOf(update, "tendril")}**. @tanstack/db-ivm takes ${timeOf(update, "@tanstack/db-ivm")}, and recomputing ${timeOf(update, "recomputing")}.`,
    ...workloads.filter(({ name }) => name === "new-question").map(newQuestion),
    `- The signal graph's speed is ${new Intl.ListFormat("en-GB").format(graph)}.`,
    `- Signals add **${core}** to a bundle, minified and gzipped. With a table and a live query, they add **${views}**.`,
  ].join("\n");
}
