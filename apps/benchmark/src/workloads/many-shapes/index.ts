import type { Case, Trial, Workload } from "../../harness/workload.js";
import { rowsAfter, type Scale, topTen } from "../live-query/rows.js";
import { type Query, updating } from "../live-query/trials.js";

const QUERIES = 20;
const scaleOf = (rows: number): Scale => ({ rows, groups: 100 });
const twenty = <T>(make: (index: number) => T): T[] =>
  Array.from({ length: QUERIES }, (_, index) => make(index));

const loadVariants = (): Promise<{ query: Query }[]> =>
  Promise.all(twenty((copy) => import(new URL(`variant.js?${copy}`, import.meta.url).href)));

/** Gives each query a table of its own, and updates them in turn. */
function inTurn(queries: { query: Query }[], size: number): Trial {
  const each = 10;
  const trials = queries.map(({ query }) => updating(query, scaleOf(size), each));
  return { operations: each * trials.length, run: () => trials.map((trial) => trial.run()) };
}

/** A contender with one shape of query, twenty times over. */
const uniform = (load: () => Promise<{ query: Query }>) => async (size: number) =>
  inTurn(await Promise.all(twenty(load)), size);

const together: Case = {
  name: "twenty different queries",
  unit: "update",
  size: { full: 5000, tiny: 200 },
  warmUps: 6,
  contenders: {
    tendril: async (size) => inTurn(await loadVariants(), size),
    "@tanstack/db-ivm": uniform(() => import("../live-query/contenders/db-ivm.js")),
    "by hand": uniform(() => import("../live-query/contenders/by-hand.js")),
  },
  expected: (size, operations) => {
    const answer = topTen(rowsAfter(scaleOf(size), operations / QUERIES));
    return twenty(() => answer);
  },
};

async function liveQuery(size: number): Promise<Trial> {
  const { query } = await import("../live-query/contenders/tendril.js");
  return updating(query, scaleOf(size), 1000);
}

const crowded: Case = {
  name: "the live query, alone and among twenty",
  unit: "update",
  size: { full: 100_000, tiny: 400 },
  warmUps: 3,
  contenders: {
    alone: liveQuery,
    async "among twenty"(size) {
      const others = inTurn(await loadVariants(), 200);
      for (let run = 0; run < size / 400; run++) others.run();
      return { ...(await liveQuery(size)), resident: others };
    },
  },
  expected: (size, operations) => topTen(rowsAfter(scaleOf(size), operations)),
};

export default {
  title: "Many shapes in one process",
  notes: `Twenty queries, from four key strategies and five stacks of views, each with its own row class,
code and emitter. The other contenders run their one plain query twenty times. The second case shows
how much having run those twenty slows the live query.`,
  cases: [together, crowded],
  targets: [
    {
      name: "Twenty different queries: update",
      cases: [together.name],
      peers: ["@tanstack/db-ivm"],
    },
    {
      name: "Live query among twenty others: time",
      cases: [crowded.name],
      subject: "among twenty",
      peers: ["alone"],
      atMost: true,
    },
  ],
} satisfies Workload;
