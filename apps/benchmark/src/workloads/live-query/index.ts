import type { Case, Target, Trial, Workload } from "../../harness/workload.js";
import { hashedIds, initialRows, rowsAfter, type Scale, topTen } from "./rows.js";
import { loading, type Query, rewriting, updating } from "./trials.js";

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
const others = ["@tanstack/db", "tinybase", "mobx", "recomputing"];
const headline = { ...updateCase(100_000, 3), launchedOnce: ["db-ivm with groupBy", ...others] };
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
  launchedOnce: ["db-ivm with groupBy"],
  contenders: contenders(["tendril", ...dbIvm, "by hand"], loading),
  expected: (size) => topTen(rowsAfter(scaleOf(size), 0)),
};

/** The update and the load again, with ids that must be hashed. */
function withIds(kind: keyof typeof hashedIds): Case[] {
  const again = (original: Case, job: string, setUp: typeof updating<number[]>): Case => ({
    ...original,
    name: `${kind}: ${job}`,
    contenders: contenders(["tendril", "@tanstack/db-ivm"], (query, scale, perRun) =>
      setUp(query, { ...scale, ids: hashedIds[kind](scale.rows) }, perRun),
    ),
  });
  return [again(headline, "update", updating), again(load, "load", loading)];
}

const [scatteredUpdate, scatteredLoad] = withIds("scattered ids");
const [uuidUpdate, uuidLoad] = withIds("UUID keys");

const AFRESH = "loading afresh";
const OTHER_SEED = 4;

const rewrite: Case = {
  name: "update every row in one batch",
  unit: "batch",
  size: headline.size,
  warmUps: 2,
  contenders: {
    async tendril(size) {
      const { batch } = await import("@tendril/core");
      const { query } = await queries.tendril.load();
      return rewriting(
        query,
        batch,
        initialRows(scaleOf(size)),
        initialRows(scaleOf(size), OTHER_SEED),
      );
    },
    [AFRESH]: load.contenders.tendril,
  },
  expected(size, _, contender) {
    const first = topTen(initialRows(scaleOf(size)));
    return contender === AFRESH ? first : [topTen(initialRows(scaleOf(size), OTHER_SEED)), first];
  },
};

const fastest = ["@tanstack/db-ivm"];

function target(job: string, { name }: Case, peers: string[], more?: Partial<Target>): Target {
  return { name: `Live query: ${job}`, cases: [name], peers, ...more };
}

export default {
  title: "Live query",
  notes: `An update gives a random row a new amount, so half of the updates stop at the filter. Loading is
timed after a warm-up. Ids count from 0, which is the easiest kind for Tendril's table, so some cases
repeat the query with ids that it must hash.

@tanstack/db-ivm runs with a custom \`reduce\` over pairs that need no hashing, and also with its
built-in \`groupBy\` and \`sum\`. It keeps no table, so a \`Map\` beside it holds the rows, and counts
toward its time and memory. @tanstack/db is written to through its sync interface. In tinybase only the
changed cell is written. In MobX, one computed reads a shallow array.`,
  cases: [
    updateCase(1000, 1),
    updateCase(10_000, 1),
    headline,
    million,
    load,
    scatteredUpdate,
    scatteredLoad,
    uuidUpdate,
    uuidLoad,
    rewrite,
  ],
  targets: [
    target("update", headline, dbIvm, { must: 25, goal: 100 }),
    target("update", headline, others),
    target("update, with scattered ids", scatteredUpdate, fastest),
    target("update, with UUID keys", uuidUpdate, fastest, { must: 20, goal: 80 }),
    target("load", load, dbIvm, { must: 6, goal: 15 }),
    target("load, with scattered ids", scatteredLoad, fastest),
    target("load, with UUID keys", uuidLoad, fastest),
    target("update every row", rewrite, [AFRESH], { must: 0.33, goal: 1 }),
    target("memory", load, dbIvm, { metric: "heap" }),
  ],
} satisfies Workload;
