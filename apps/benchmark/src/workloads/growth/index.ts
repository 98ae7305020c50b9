import type { Case, Trial, Workload } from "../../harness/workload.js";
import { type Row, rowsAfter, type Scale, topTen } from "../live-query/rows.js";
import { updating } from "../live-query/trials.js";

const UPDATES = 1000;

/** Something to update, and its answer as worked out plainly from the rows. */
interface Job {
  name: string;
  setUp(queries: typeof import("./queries.js"), scale: Scale): Trial;
  answer(rows: Row[]): unknown;
}

const total = (numbers: number[]): number => numbers.reduce((a, b) => a + b, 0);

const liveQuery: Job = {
  name: "the live query",
  setUp: (queries, scale) => updating(queries.topTen, scale, UPDATES),
  answer: topTen,
};

const join: Job = {
  name: "a join",
  setUp: (queries, scale) => updating(queries.joined, scale, UPDATES),
  answer: (rows) => total(rows.map((row) => row.amount * (row.group + 1))),
};

const min: Job = {
  name: "min",
  setUp: (queries, scale) => updating(queries.minimums, scale, UPDATES),
  answer(rows) {
    const least: number[] = [];
    for (const { group, amount } of rows) least[group] = Math.min(least[group] ?? amount, amount);
    return total(least);
  },
};

const sort: Job = {
  name: "a sort of all rows",
  setUp: (queries, scale) => updating(queries.median, scale, UPDATES),
  answer: (rows) => Int32Array.from(rows, (row) => row.amount).sort()[rows.length >> 1],
};

const toggle: Job = {
  name: "one row toggled",
  setUp: (queries, scale) => queries.toggling(scale, UPDATES),
  answer: (rows) => (rows.filter((row) => row.active).length - 0.5) * UPDATES,
};

/** Two scales of one job, the harder first. Each is given as a share of the case's size. */
interface Axis {
  name: string;
  size: Case["size"];
  scales: Record<string, (size: number) => Scale>;
}

const rows: Axis = {
  name: "rows",
  size: { full: 1_000_000, tiny: 20_000 },
  scales: {
    "1,000,000 rows": (size) => ({ rows: size, groups: 100 }),
    "10,000 rows": (size) => ({ rows: size / 100, groups: 100 }),
  },
};

const groups: Axis = {
  name: "groups",
  size: { full: 100_000, tiny: 1000 },
  scales: {
    "2 groups": (size) => ({ rows: size, groups: 2 }),
    "10,000 groups": (size) => ({ rows: size, groups: size / 10 }),
  },
};

function along({ name, size, scales }: Axis, job: Job): Case {
  return {
    name: `${job.name}, by ${name}`,
    unit: "update",
    size,
    launches: 2,
    warmUps: 2,
    contenders: Object.fromEntries(
      Object.entries(scales).map(([label, scaleOf]) => [
        label,
        async (size: number) => job.setUp(await import("./queries.js"), scaleOf(size)),
      ]),
    ),
    expected: (size, operations, label) => job.answer(rowsAfter(scales[label](size), operations)),
  };
}

const cases = [
  ...[liveQuery, join, min, sort, toggle].map((job) => along(rows, job)),
  ...[liveQuery, join, min].map((job) => along(groups, job)),
];

export default {
  title: "How cost grows",
  cases,
  targets: cases.map(({ name, contenders }) => {
    const [subject, peer] = Object.keys(contenders);
    return {
      name: `Growth: ${name.replace(/by \w+$/, subject)}`,
      cases: [name],
      subject,
      peers: [peer],
      atMost: true,
      ...(name.endsWith(rows.name) && { must: 5, goal: 2 }),
    };
  }),
} satisfies Workload;
