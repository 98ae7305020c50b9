import { formatBytes, formatRatio, formatSpread, formatTime } from "../harness/format.js";
import type { Results } from "../harness/results.js";
import type { CaseResult, ContenderResult } from "../harness/run-workload.js";
import type { Figure } from "../harness/statistics.js";
import type { TargetResult } from "../harness/verdict.js";
import { inReadingOrder } from "./select.js";

function table(head: string[], rows: string[][]): string {
  const lines = [head, head.map(() => "---"), ...rows];
  // VitePress would read "{x, y}" at the edge of a cell as attributes.
  return lines.map((cells) => `| ${cells.join(" | ").replaceAll(/[{}]/g, "\\$&")} |`).join("\n");
}

/** When and on what the figures were taken, and the peers' versions. */
export function machineNote({ date, seconds, machine, versions }: Results): string {
  const { cpu, cores, gigabytes, system, node } = machine;
  const peers = Object.entries(versions).map(([name, version]) => `${name} ${version}`);
  return [
    `Measured on ${date} by \`npm run bench\`, in ${seconds} seconds: Node ${node}, ${system}, ${cpu}, ${cores} cores, ${gigabytes} GB.`,
    `Versions: ${peers.join(", ")}.`,
  ].join("\n\n");
}

const targetsOf = (results: Results): TargetResult[] =>
  inReadingOrder(results).flatMap(({ targets }) => targets);

function standing({ low, high }: Figure): string {
  if (low > 1) return "ahead";
  return high < 1 ? "**behind**" : "about level";
}

/** Tendril's ratio to the best peer in each job, and whether that is a win or a loss. */
export function ratioTable(results: Results): string {
  const rows = targetsOf(results)
    .filter(({ atMost }) => !atMost)
    .map(({ name, peer, ratio }) => [name, peer, formatRatio(ratio), standing(ratio)]);
  return table(["Job", "Compared with", "Ratio", "Tendril is"], rows);
}

/** How much longer Tendril takes over a harder form of the same job. */
export function growthTable(results: Results): string {
  const rows = targetsOf(results)
    .filter(({ atMost }) => atMost)
    .map(({ name, peer, ratio }) => [name, peer, formatRatio(ratio)]);
  return table(["Job", "Compared with", "Times as long"], rows);
}

/** The bytes for each row, in every case that was weighed. */
export function memoryTable(results: Results): string {
  const rows = inReadingOrder(results).flatMap(({ title, cases }) =>
    cases.flatMap(({ name, size, contenders }) => {
      const perRow = ({ bytes }: ContenderResult): string =>
        bytes ? formatBytes(bytes.median / size) : "";
      const ours = contenders.find((one) => one.name === "tendril");
      if (!ours?.bytes) return [];
      const others = contenders.filter((one) => one !== ours);
      const theirs = others.map((one) => `${one.name}: ${perRow(one)}`).join("; ");
      return [[`${title}: ${name}`, perRow(ours), theirs]];
    }),
  );
  return table(["Job", "Tendril", "Others"], rows);
}

/** Each bundle's size, beside its peers'. */
export function sizeTable({ sizes }: Results): string {
  const rows = sizes.map(({ name, bytes, peers }) => [
    name,
    formatBytes(bytes),
    peers.map((peer) => `${peer.name}: ${formatBytes(peer.bytes)}`).join("; "),
  ]);
  return table(["Imports", "Tendril", "Others"], rows);
}

function caseRows({ name, unit, contenders }: CaseResult): string[][] {
  return contenders.map(({ name: contender, nanoseconds, bytes, ratio }, index) => [
    index === 0 ? `${name} (per ${unit})` : "",
    contender === "tendril" ? "**Tendril**" : contender,
    `${formatTime(nanoseconds.median)} ${formatSpread(nanoseconds)}` +
      (bytes ? `; holds ${formatBytes(bytes.median)}` : ""),
    ratio ? formatRatio(ratio) : "",
  ]);
}

/** Every contender's time in every case: a table for each workload. */
export function caseTables(results: Results): string {
  const head = ["Case", "Contender", "Time", "Times as long as Tendril"];
  return inReadingOrder(results)
    .flatMap(({ title, notes, skipped, cases }) => [
      `### ${title}`,
      notes,
      skipped ? `Not measured in this run: ${skipped}` : table(head, cases.flatMap(caseRows)),
    ])
    .filter(Boolean)
    .join("\n\n");
}
