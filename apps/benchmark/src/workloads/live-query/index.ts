import type { Case, Target, Trial, Workload } from "../../harness/workload.js";
import { rowsAfter, type Scale, topTen } from "./rows.js";
import { loading, type Query, updating } from "./trials.js";

/** How to load each contender, and how many updates make one timed run of it. */
const queries: Record<string, { load(): Promise<{ query: Query }>; perRun: number }> = {
  tendril: { load: () => import("./contenders/tendril.js"), perRun: 1000 },
  "@tanstack/db-ivm": { load: () => import("./contenders/db-ivm.js"), perRun: 20 },
  "db-ivm with groupBy": {
    load: async () => ({ query: (await import("./contenders/db-ivm.js")).groupByQuery }),
    perRun: 20,
  },
  "@tanstack/db": { load: () => import("./contenders/tanstack-db.js"), perRun: 10 },
  tinybase: { load: () => import("./contenders/tinybase.js"), perRun: 20 },
  mobx: { load: () => import("./contenders/mobx.js"), perRun: 5 },
  recomputing: { load: () => import("./contenders/recomputing.js"), perRun: 5 },
  "by hand": { load: () => import("./contenders/by-hand.js"), perRun: 1000 },
};

const scaleOf = (rows: number): Scale => ({ rows, groups: 100 });

function contenders(
  names: string[],
  setUp: (query: Query, scale: Scale, perRun: number) => Trial,
): Case["contenders"] {
  return Object.fromEntries(
    names.map((name) => {
      const { load, perRun } = queries[name];
      return [name, async (size: number) => setUp((await load()).query, scaleOf(size), perRun)];
    }),
  );
}

function updateCase(rows: number, launches: number, names = Object.keys(queries)): Case {
  return {
    name: `update in ${rows.toLocaleString("en-US")} rows`,
    unit: "update",
    size: { full: rows, tiny: 400 },
    launches,
    warmUps: 4,
    contenders: contenders(names, updating),
    expected: (size, operations) => topTen(rowsAfter(scaleOf(size), operations)),
  };
}

const dbIvm = ["@tanstack/db-ivm", "db-ivm with groupBy"];
const headline = updateCase(100_000, 3);
// The other contenders take too long to load a million rows.
const million = updateCase(1_000_000, 1, [
  "tendril",
  "@tanstack/db-ivm",
  "mobx",
  "recomputing",
  "by hand",
]);

const load: Case = {
  name: "load and build",
  unit: "query",
  size: headline.size,
  heap: true,
  contenders: contenders(["tendril", ...dbIvm, "by hand"], loading),
  expected: (size) => topTen(rowsAfter(scaleOf(size), 0)),
};

/** A case again with scattered ids, which Tendril must hash where consecutive ones give their slots. */
function scattered(original: Case, name: string, setUp: typeof updating<number[]>): Case {
  return {
    ...original,
    name,
    contenders: contenders(["tendril", "@tanstack/db-ivm"], (query, scale, perRun) =>
      setUp(query, { ...scale, isScattered: true }, perRun),
    ),
  };
}

const scatteredCases = [
  scattered(headline, "scattered ids: update", updating),
  scattered(load, "scattered ids: load", loading),
];

const others = ["@tanstack/db", "tinybase", "mobx", "recomputing"];

export default {
  title: "Live query",
  cases: [updateCase(1000, 1), updateCase(10_000, 1), headline, million, load, ...scatteredCases],
  targets: [
    ...dbIvm.flatMap((peer): Target[] => [
      { name: "Live query: update", cases: [headline.name], peers: [peer], must: 20, goal: 100 },
      { name: "Live query: load", cases: [load.name], peers: [peer], must: 5, goal: 15 },
      {
        name: "Live query: heap",
        cases: [load.name],
        peers: [peer],
        metric: "heap",
        must: 2,
        goal: 4,
      },
    ]),
    { name: "Live query: update", cases: [headline.name], peers: others, must: 40, goal: 200 },
    ...scatteredCases.map(({ name }) => ({
      name: `Live query, ${name}`,
      cases: [name],
      peers: ["@tanstack/db-ivm"],
    })),
  ],
} satisfies Workload;
