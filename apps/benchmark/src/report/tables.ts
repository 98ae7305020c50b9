import {
  formatBound,
  formatBytes,
  formatRatio,
  formatSpread,
  formatTime,
} from "../harness/format.js";
import type { Results } from "../harness/results.js";
import type { CaseResult } from "../harness/run-workload.js";
import type { Verdict } from "../harness/verdict.js";
import { inReadingOrder } from "./select.js";

function table(head: string[], rows: string[][]): string {
  const lines = [head, head.map(() => "---"), ...rows];
  // VitePress would read "{x, y}" at the edge of a cell as attributes.
  return lines.map((cells) => `| ${cells.join(" | ").replaceAll(/[{}]/g, "\\$&")} |`).join("\n");
}

const stressed = (verdict: Verdict): string =>
  verdict === "misses the must" ? `**${verdict}**` : verdict;

/** When and on what the figures were taken, and the peers' versions. */
export function machineNote({ date, seconds, machine, versions }: Results): string {
  const { cpu, cores, gigabytes, system, node } = machine;
  const peers = Object.entries(versions).map(([name, version]) => `${name} ${version}`);
  return [
    `Measured on ${date} by \`npm run bench\`, in ${seconds} seconds: Node ${node}, ${system}, ${cpu}, ${cores} cores, ${gigabytes} GB.`,
    `Peers: ${peers.join(", ")}.`,
  ].join("\n\n");
}

/** Each target's ratio and verdict. */
export function targetTable(results: Results): string {
  const rows = inReadingOrder(results)
    .flatMap(({ targets }) => targets)
    .map((target) => [
      target.name,
      target.peer,
      formatRatio(target.ratio) + (target.atMost ? " the time" : ""),
      formatBound(target, "must"),
      formatBound(target, "goal"),
      stressed(target.verdict),
    ]);
  return table(["Workload", "Against", "Ratio (quartiles)", "Must", "Goal", "Verdict"], rows);
}

/** Each bundle's size, beside its peers'. */
export function sizeTable({ sizes }: Results): string {
  const rows = sizes.map(({ name, bytes, peers, must, goal, verdict }) => [
    name,
    formatBytes(bytes),
    peers.map((peer) => `${peer.name} ${formatBytes(peer.bytes)}`).join(", "),
    `≤ ${formatBytes(must)}`,
    `≤ ${formatBytes(goal)}`,
    stressed(verdict),
  ]);
  return table(["Imports", "Tendril", "Peers", "Must", "Goal", "Verdict"], rows);
}

function caseRows({ name, unit, contenders }: CaseResult): string[][] {
  return contenders.map(({ name: contender, nanoseconds, bytes, ratio }, index) => [
    index === 0 ? `${name} (per ${unit})` : "",
    contender === "tendril" ? "**Tendril**" : contender,
    `${formatTime(nanoseconds.median)} ${formatSpread(nanoseconds)}` +
      (bytes ? `; heap ${formatBytes(bytes.median)}` : ""),
    ratio ? formatRatio(ratio) : "",
  ]);
}

/** Every contender's time in every case: a table for each workload. */
export function caseTables(results: Results): string {
  const head = ["Case", "Contender", "Time", "Over Tendril's"];
  return inReadingOrder(results)
    .flatMap(({ title, notes, skipped, cases }) => [
      `### ${title}`,
      notes,
      skipped ? `Not measured in this run: ${skipped}` : table(head, cases.flatMap(caseRows)),
    ])
    .filter(Boolean)
    .join("\n\n");
}
