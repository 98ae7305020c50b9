import { formatBytes, formatTime, formatTimes } from "../harness/format.js";
import type { Results } from "../harness/results.js";
import { named } from "./select.js";

/** The three figures that the README repeats. */
export function headlines({ workloads, sizes }: Results): string {
  const { contenders } = named(named(workloads, "live-query").cases, "update in 100,000 rows");
  const timeOf = (name: string): string => formatTime(named(contenders, name).nanoseconds.median);
  const graph = named(workloads, "graph").targets.map(
    ({ ratio, peer }) => `**${formatTimes(ratio.median)}** that of ${peer}`,
  );
  const [core, views] = sizes.map(({ bytes }) => formatBytes(bytes));
  return [
    `- One update to a live query over 100,000 rows takes **${timeOf("tendril")}**. @tanstack/db-ivm takes ${timeOf("@tanstack/db-ivm")}, and recomputing ${timeOf("recomputing")}.`,
    `- The signal graph's speed is ${new Intl.ListFormat("en-GB").format(graph)}.`,
    `- Signals add **${core}** to a bundle, minified and gzipped. With a table and a live query, they add **${views}**.`,
  ].join("\n");
}
