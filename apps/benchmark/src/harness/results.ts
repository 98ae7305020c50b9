import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import os from "node:os";
import { fileURLToPath } from "node:url";
import type { BundleSize } from "./bundle-sizes.js";
import type { WorkloadResult } from "./run-workload.js";

/** The JSON file of one run. */
export interface Results {
  date: string;
  seconds: number;
  /** The load average over the last five minutes. Above the number of cores, figures are unsound. */
  load: number;
  machine: { cpu: string; cores: number; gigabytes: number; system: string; node: string };
  /** The installed version of each peer. */
  versions: Record<string, string>;
  workloads: WorkloadResult[];
  sizes: BundleSize[];
}

const fromApp = (path: string): string => fileURLToPath(new URL(`../../${path}`, import.meta.url));
const readJson = (path: string) => JSON.parse(readFileSync(fromApp(path), "utf8"));

/** Writes the figures with the hardware and versions that gave them, and returns the path. */
export function saveResults(
  kind: "full" | "partial",
  figures: Pick<Results, "workloads" | "sizes">,
): string {
  const peers = Object.entries<string>(readJson("package.json").dependencies)
    .filter(([, range]) => !range.startsWith("workspace:"))
    .map(([name]) => name);
  const results: Results = {
    date: new Date().toISOString().slice(0, 10),
    seconds: Math.round(process.uptime()),
    load: Number(os.loadavg()[1].toFixed(1)),
    machine: {
      cpu: os.cpus()[0]?.model.trim() ?? "unknown",
      cores: os.availableParallelism(),
      gigabytes: Math.round(os.totalmem() / 2 ** 30),
      system: `${os.type()} ${os.arch()}`,
      node: process.versions.node,
    },
    versions: Object.fromEntries(
      peers.map((name) => [name, readJson(`node_modules/${name}/package.json`).version]),
    ),
    ...figures,
  };
  const path = fromApp(`results/${kind}.json`);
  mkdirSync(fromApp("results"), { recursive: true });
  writeFileSync(path, `${JSON.stringify(results, null, 2)}\n`);
  return path;
}

/** The figures of the last full run. */
export function readFullResults(): Results {
  return readJson("results/full.json");
}
