import * as Plot from "@observablehq/plot";
import { parseHTML } from "linkedom";
import { formatTime, formatTimes } from "../harness/format.js";
import type { Results } from "../harness/results.js";
import { inReadingOrder, named } from "./select.js";

// Mid-tones, which stand out from both backgrounds.
const [GREEN, RED, GREY] = ["#1a9f62", "#e0564f", "#868e96"];
const PEERS = ["#4c87e0", "#9775e6", "#d9822b", "#d45ba0", "#2ba3b5", RED];

// An image cannot see the page's colours, so it brings its own background.
const THEME = `
  svg { --paper: #fff; color: #24292f; font-size: 13px; }
  @media (prefers-color-scheme: dark) { svg { --paper: #1b1b1f; color: #dfe3e8; } }`;

const WIDTH = 800;
const PADDING = 12;

function draw(title: string, options: Plot.PlotOptions & { height: number }): string {
  const { document } = parseHTML("<html></html>");
  const svg = Plot.plot({ document, width: WIDTH, ...options });
  // Plot's own rules are for a chart that is part of a page.
  svg.querySelector("style")?.remove();
  const [width, height] = [WIDTH, options.height].map((length) => length + 2 * PADDING);
  svg.setAttribute("viewBox", `${-PADDING} ${-PADDING} ${width} ${height}`);
  svg.setAttribute("xmlns", "http://www.w3.org/2000/svg");
  const paper = `<rect x="${-PADDING}" y="${-PADDING}" width="100%" height="100%" rx="8" fill="var(--paper)"/>`;
  const opening = `><title>${title}</title><style>${THEME}</style>${paper}`;
  return `${svg.outerHTML.replace(">", opening)}\n`;
}

/** The live query's time per update against the size of its table, for each contender. */
export function updateTimeChart({ workloads }: Results): string {
  const points = named(workloads, "live-query")
    .cases.filter(({ name }) => name.startsWith("update in"))
    .flatMap(({ size, contenders }) =>
      contenders.map(({ name, nanoseconds }) => ({ name, size, time: nanoseconds.median })),
    );
  const lastPoints = [...new Map(points.map((point) => [point.name, point])).values()];
  const peers = lastPoints
    .map(({ name }) => name)
    .filter((name) => !/^(tendril|by hand)$/.test(name));

  // A label stands at its line's end, raised where it would cover the label below.
  const labels = lastPoints.toSorted((a, b) => a.time - b.time).map((point) => ({ ...point }));
  for (const [index, label] of labels.entries()) {
    const below = labels.slice(0, index).findLast(({ size }) => size === label.size);
    label.time = Math.max(label.time, (below?.time ?? 0) * 1.6);
  }

  const position = { x: "size", y: "time" };
  const powers = (from: number, count: number): number[] =>
    Array.from({ length: count }, (_, index) => 10 ** (from + index));
  return draw("Time per update of the live query, against the number of rows", {
    height: 480,
    marginTop: 44,
    marginRight: 160,
    marginBottom: 52,
    marginLeft: 72,
    x: {
      type: "log",
      label: "Rows in the table",
      labelAnchor: "center",
      labelArrow: false,
      ticks: powers(3, 4),
      tickFormat: (rows: number) => rows.toLocaleString("en-US"),
    },
    y: {
      type: "log",
      label: "Time per update (lower is better)",
      labelArrow: false,
      nice: true,
      grid: true,
      ticks: 5,
      tickFormat: formatTime,
    },
    color: { domain: ["tendril", "by hand", ...peers], range: [GREEN, GREY, ...PEERS] },
    marks: [
      Plot.line(points, {
        ...position,
        stroke: "name",
        strokeWidth: ({ name }) => (name === "tendril" ? 4 : 1.5),
      }),
      Plot.dot(points, { ...position, fill: "name", r: 3.5 }),
      Plot.text(labels, {
        ...position,
        text: ({ name }) => (name === "tendril" ? "Tendril" : name),
        fill: "name",
        stroke: "var(--paper)",
        strokeWidth: 6,
        fontWeight: 600,
        textAnchor: "start",
        dx: 10,
      }),
    ],
  });
}

/** Tendril's ratio to each peer, with its quartiles. */
export function ratioChart(results: Results): string {
  const rows = inReadingOrder(results)
    .flatMap(({ targets }) => targets)
    .filter(({ atMost }) => !atMost)
    .map(({ name, peer, ratio }) => ({ label: `${name} · ${peer}`, ...ratio }));
  const colour = ({ median }: { median: number }): string => (median >= 1 ? GREEN : RED);
  const isInRange = (tick: number): boolean =>
    rows.some(({ low }) => low <= tick) && rows.some(({ high }) => high >= tick);
  return draw("Tendril's speed over each peer's", {
    height: 70 + 22 * rows.length,
    marginTop: 52,
    marginRight: 64,
    marginBottom: 18,
    marginLeft: 7 * Math.max(...rows.map(({ label }) => label.length)),
    x: {
      type: "log",
      axis: "top",
      label: "Right of the line, Tendril is ahead",
      labelAnchor: "center",
      labelArrow: false,
      grid: true,
      ticks: [0.1, 0.3, 1, 3, 10, 30, 100, 300].filter(isInRange),
      tickFormat: formatTimes,
      inset: 10,
    },
    y: { domain: rows.map(({ label }) => label), label: null, tickSize: 0, grid: true },
    marks: [
      Plot.ruleX([1]),
      Plot.ruleY(rows, { y: "label", x1: "low", x2: "high", stroke: colour, strokeWidth: 2 }),
      Plot.dot(rows, { y: "label", x: "median", fill: colour, r: 4 }),
      Plot.text(rows, {
        y: "label",
        text: ({ median }) => formatTimes(median),
        frameAnchor: "right",
        dx: 52,
      }),
    ],
  });
}
