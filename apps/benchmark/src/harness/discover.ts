import { readdirSync } from "node:fs";
import type { Workload } from "./workload.js";

// The source is listed because the output may still hold a workload that has since been removed.
const entries = readdirSync(new URL("../../src/workloads", import.meta.url));

/** The name of each file or folder in `workloads/`. */
export const workloadNames: string[] = entries.map((entry) => entry.replace(/\.ts$/, "")).sort();

/** Loads one workload, and none of the others. */
export async function loadWorkload(name: string): Promise<Workload> {
  const file = entries.includes(name) ? `${name}/index.js` : `${name}.js`;
  return (await import(new URL(`../workloads/${file}`, import.meta.url).href)).default;
}
