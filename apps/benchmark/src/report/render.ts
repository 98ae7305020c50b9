import type { Results } from "../harness/results.js";
import { ratioChart, updateTimeChart } from "./charts.js";
import { headlines } from "./headlines.js";
import {
  caseTables,
  growthTable,
  machineNote,
  memoryTable,
  ratioTable,
  sizeTable,
} from "./tables.js";

const markers = (name: string): string[] => [`<!-- ${name}:start -->`, `<!-- ${name}:end -->`];

/** Replaces what stands between each section's two markers, and keeps the rest. */
function fill(path: string, text: string, sections: Record<string, string>): string {
  return Object.entries(sections).reduce((text, [name, contents]) => {
    const [start, end] = markers(name);
    const [from, to] = [text.indexOf(start), text.indexOf(end)];
    if (from < 0 || to < from) throw new Error(`${path} needs ${start} and then ${end}`);
    return `${text.slice(0, from)}${start}\n\n${contents}\n\n${text.slice(to)}`;
  }, text);
}

function withCaveat(text: string, { load, machine }: Results): string {
  if (load <= machine.cores) return text;
  return `${text}\n\n**The machine was busy (load average ${load}), so these times are rough.**`;
}

/** The new contents of each file that shows figures, by its path from the repository's root. */
export function renderReport(
  results: Results,
  read: (path: string) => string,
): Record<string, string> {
  const page = "docs/performance.md";
  const withHeadlines = (path: string): string =>
    fill(path, read(path), { figures: withCaveat(headlines(results), results) });
  return {
    [page]: fill(page, read(page), {
      machine: withCaveat(machineNote(results), results),
      ratios: ratioTable(results),
      growth: growthTable(results),
      memory: memoryTable(results),
      sizes: sizeTable(results),
      cases: caseTables(results),
    }),
    "docs/charts/update-time.svg": updateTimeChart(results),
    "docs/charts/ratios.svg": ratioChart(results),
    "docs/index.md": withHeadlines("docs/index.md"),
    "README.md": withHeadlines("README.md"),
  };
}
