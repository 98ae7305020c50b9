import type { Results } from "../harness/results.js";
import type { WorkloadResult } from "../harness/run-workload.js";

/** The item of that name. Throws if the results lack it. */
export function named<T extends { name: string }>(items: T[], name: string): T {
  const found = items.find((item) => item.name === name);
  if (!found) throw new Error(`The results hold nothing named "${name}". Run: npm run bench`);
  return found;
}

// Workloads that are not listed follow, in the order of the run.
const leading = [
  "live-query",
  "new-question",
  "linked-charts",
  "open-query",
  "flight-replay",
  "many-shapes",
  "growth",
  "graph",
  "table",
  "composite-keys",
  "watched-keys",
];

/** The workloads, in the order in which the docs show them. */
export function inReadingOrder({ workloads }: Results): WorkloadResult[] {
  const rank = ({ name }: WorkloadResult): number =>
    leading.includes(name) ? leading.indexOf(name) : leading.length;
  return workloads.toSorted((a, b) => rank(a) - rank(b));
}
