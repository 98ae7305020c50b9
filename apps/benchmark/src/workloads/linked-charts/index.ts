import { perSize } from "../../harness/per-size.js";
import type { Case, Trial, Workload } from "../../harness/workload.js";
import { FLIGHTS, type Flight, readFlights } from "../new-question/flights.js";
import { charts, type Dashboard, type Range, recount } from "./charts.js";

const start = charts[0].range;
// Out and back, five miles at a time, so that every run begins where the first did.
const path = [5, 10, 15, 20, 25, 20, 15, 10, 5, 0].map(
  (miles): Range => [start[0] + miles, start[1] + miles],
);

function open(dashboard: Dashboard, flights: Flight[]) {
  const shown: number[][] = [];
  const move = dashboard(flights, (chart, heights) => {
    shown[chart] = heights;
  });
  return { shown, move };
}

function dragging(dashboard: Dashboard, flights: Flight[]): Trial {
  const { shown, move } = open(dashboard, flights);
  return {
    operations: path.length,
    run: () =>
      path.map((range) => {
        move(range);
        return [...shown];
      }),
  };
}

function loading(dashboard: Dashboard, flights: Flight[]): Trial {
  // Holding the means to move a range holds all of a dashboard. The first is weighed, and stays.
  const opened: ReturnType<typeof open>[] = [];
  return {
    operations: 1,
    prepare: () => opened.splice(1),
    run() {
      opened.push(open(dashboard, flights));
      return opened.at(-1)?.shown;
    },
  };
}

function contenders(setUp: typeof dragging): Case["contenders"] {
  return {
    tendril: async (size) => setUp((await import("./tendril.js")).dashboard, readFlights(size)),
    crossfilter2: async (size) =>
      setUp((await import("./crossfilter.js")).dashboard, readFlights(size)),
  };
}

const drag: Case = {
  name: "drag one range",
  unit: "move",
  size: FLIGHTS,
  warmUps: 2,
  contenders: contenders(dragging),
  expected: perSize((size) => {
    const flights = readFlights(size);
    return path.map((range) => recount(flights, range));
  }),
};

const load: Case = {
  name: "load and build",
  unit: "dashboard",
  size: FLIGHTS,
  heap: true,
  contenders: contenders(loading),
  expected: perSize((size) => recount(readFlights(size), start)),
};

const peers = ["crossfilter2"];

export default {
  title: "Linked charts",
  notes: `Three histograms of 200,000 real flights: by distance, delay and hour. Each shows the flights that
are inside the ranges selected on the other two. Tendril uses \`sortBy\`, \`between\`, \`intersect\` and
\`aggregate\`. A move slides the range of distances by five miles, and ends when the bars have been read.`,
  cases: [drag, load],
  targets: [
    { name: "Linked charts: drag a range", cases: [drag.name], peers, must: 0.15, goal: 1 },
    { name: "Linked charts: load", cases: [load.name], peers, must: 0.5, goal: 2 },
  ],
} satisfies Workload;
