import type { BundleSize } from "./bundle-sizes.js";
import {
  formatBound,
  formatBytes,
  formatMemory,
  formatRatio,
  formatSpread,
  formatTime,
} from "./format.js";
import type { CaseResult } from "./run-workload.js";
import type { MemoryResult, TargetResult } from "./verdict.js";

/** Prints rows of cells in aligned columns. */
function printColumns(rows: string[][], indent: string): void {
  const widthOf = (column: number): number => Math.max(...rows.map((row) => row[column].length));
  for (const row of rows) {
    const cells = row.map((cell, column) => cell.padEnd(widthOf(column)));
    console.log(indent + cells.join("  ").trimEnd());
  }
}

/** Prints each contender's time, and how many times as long as Tendril it took. */
export function printCase({ name, unit, size, contenders }: CaseResult): void {
  console.log(`  ${name}, per ${unit}`);
  const rows = contenders.map(({ name, nanoseconds, bytes, ratio }) => [
    name.padEnd(22),
    formatTime(nanoseconds.median).padStart(8),
    formatSpread(nanoseconds).padStart(5),
    ratio ? formatRatio(ratio) : "",
    bytes ? formatMemory(bytes.median, size) : "",
  ]);
  printColumns(rows, "    ");
}

/** Prints each target's ratio, bounds and verdict. */
export function printTargets(targets: TargetResult[]): void {
  if (targets.length === 0) return;
  const rows = targets.map((target) => [
    target.name,
    target.peer,
    formatRatio(target.ratio),
    formatBound(target, "must"),
    formatBound(target, "goal"),
    target.verdict,
  ]);
  console.log();
  printColumns([["Target", "Against", "Ratio", "Must", "Goal", ""], ...rows], "");
}

/** Prints each memory target's bytes for a row, bounds and verdict. */
export function printMemory(targets: MemoryResult[]): void {
  if (targets.length === 0) return;
  const bound = (bytes?: number): string => (bytes === undefined ? "" : `≤ ${formatBytes(bytes)}`);
  const rows = targets.map(({ name, bytesPerRow, must, goal, verdict }) => [
    name,
    formatBytes(bytesPerRow),
    bound(must),
    bound(goal),
    verdict,
  ]);
  console.log();
  printColumns([["Memory", "For each row", "Must", "Goal", ""], ...rows], "");
}

/** Prints each bundle's size beside its peers'. */
export function printSizes(sizes: BundleSize[]): void {
  for (const { name, bytes, must, goal, verdict, peers } of sizes) {
    console.log(`\nSize of ${name}, minified and gzipped`);
    const bounds = `must ≤ ${formatBytes(must)}, goal ≤ ${formatBytes(goal)}: ${verdict}`;
    const rows = peers.map((peer) => [peer.name, formatBytes(peer.bytes), ""]);
    printColumns([["tendril", formatBytes(bytes), bounds], ...rows], "  ");
  }
}
