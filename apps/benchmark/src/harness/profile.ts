import { mkdirSync, writeFileSync } from "node:fs";
import type { Profiler } from "node:inspector";
import { basename } from "node:path";
import { fileURLToPath } from "node:url";

const SHOWN = 15;

/** Each function's share of the samples, without what it calls, greatest first. */
function ownShares({ nodes }: Profiler.Profile): [name: string, share: number][] {
  const total = nodes.reduce((sum, { hitCount = 0 }) => sum + hitCount, 0);
  const shares = new Map<string, number>();
  for (const { callFrame, hitCount = 0 } of nodes) {
    const { functionName, url, lineNumber } = callFrame;
    const name = `${functionName || "(anonymous)"}${url && `  ${basename(url)}:${lineNumber + 1}`}`;
    shares.set(name, (shares.get(name) ?? 0) + hitCount / total);
  }
  return [...shares].sort((a, b) => b[1] - a[1]);
}

/** Writes a CPU profile for a browser's developer tools, and prints where most of its time went. */
export function saveProfile(name: string, profile: Profiler.Profile): void {
  const folder = fileURLToPath(new URL("../../results/profiles/", import.meta.url));
  const path = `${folder}${name.replaceAll(/\W+/g, "-")}.cpuprofile`;
  mkdirSync(folder, { recursive: true });
  writeFileSync(path, JSON.stringify(profile));
  console.log(`  Wrote ${path}`);
  for (const [name, share] of ownShares(profile).slice(0, SHOWN)) {
    console.log(`${(100 * share).toFixed(1).padStart(8)}%  ${name}`);
  }
}
