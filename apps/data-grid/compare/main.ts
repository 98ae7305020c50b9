// Builds the grid and its twin on arrays, uses both in Chromium, and prints what each cost.
import { deepStrictEqual } from "node:assert";
import { chromium } from "playwright-core";
import { build, preview } from "vite";
import { launchOptions } from "../../../config/testing/chromium.js";
import { type Visit, visit } from "./visit.js";

const ROUNDS = 5;
const pages = { Tendril: "index.html", Arrays: "compare/index.html" };

const settings = {
  logLevel: "error" as const,
  build: { outDir: ".compare/site", rolldownOptions: { input: Object.values(pages) } },
  preview: { host: "127.0.0.1", port: 0 },
};
await build(settings);
const server = await preview(settings);
const browser = await chromium.launch(launchOptions());
const visits: Record<keyof typeof pages, Visit[]> = { Tendril: [], Arrays: [] };

try {
  for (let round = 0; round < ROUNDS; round++) {
    console.error(`Round ${round + 1} of ${ROUNDS}`);
    const order = ["Tendril", "Arrays"] as const;
    for (const way of round % 2 === 0 ? order : order.toReversed()) {
      visits[way].push(await visit(browser, `${server.resolvedUrls?.local[0]}${pages[way]}`));
    }
    deepStrictEqual(visits.Tendril[round].screens, visits.Arrays[round].screens);
  }
} finally {
  await browser.close();
  await server.close();
}

/** The mean and the greatest of one kind of action, where each counts as its median over the rounds. */
function summarise(rounds: Visit[], name: string): { mean: number; most: number } {
  const medians = rounds[0].figures[name].map((_figure, action) => {
    const figures = rounds.map((round) => round.figures[name][action]);
    return figures.sort((a, b) => a - b)[Math.floor(ROUNDS / 2)];
  });
  const mean = medians.reduce((a, b) => a + b) / medians.length;
  return { mean: Number(mean.toFixed(1)), most: Number(Math.max(...medians).toFixed(1)) };
}

const rows = Object.entries(visits.Tendril[0].figures).map(([name, { length }]) => {
  const [ours, theirs] = [visits.Tendril, visits.Arrays].map((rounds) => summarise(rounds, name));
  const slowest = { "Tendril, slowest": ours.most, "Arrays, slowest": theirs.most };
  return [name, { Tendril: ours.mean, Arrays: theirs.mean, ...(length > 1 && slowest) }];
});
console.log(
  `Chromium ${browser.version()}. Main-thread time, with drawing. Medians of ${ROUNDS} rounds.`,
);
console.table(Object.fromEntries(rows));
