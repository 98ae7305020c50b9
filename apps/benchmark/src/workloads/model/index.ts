import type { Case, Contender, Trial, Workload } from "../../harness/workload.js";
import {
  create,
  createAndWatch,
  dataFor,
  Item,
  type ItemData,
  type Library,
  read,
  total,
  write,
} from "./trials.js";

const libraries: Record<string, () => Promise<{ library: Library }>> = {
  tendril: () => import("./contenders/tendril.js"),
  mobx: () => import("./contenders/mobx.js"),
  "mobx, decorators": () => import("./contenders/mobx-decorators.js"),
};

function contenders(setUp: (library: Library, size: number) => Trial): Case["contenders"] {
  return Object.fromEntries(
    Object.entries(libraries).map(([name, load]): [string, Contender] => [
      name,
      async (size) => setUp((await load()).library, size),
    ]),
  );
}

function sumOver(size: number, part: (row: ItemData) => number): number {
  return dataFor(size).reduce((sum, row) => sum + part(row), 0);
}

const size = { full: 1000, tiny: 20 };
const peers = ["mobx", "mobx, decorators"];

const cases: Case[] = [
  {
    name: "create",
    unit: "instance",
    size,
    contenders: {
      ...contenders(create),
      // The other cases measure watching, which a plain class cannot do.
      "by hand": (size) => create({ Item }, size),
    },
    expected: (size) => sumOver(size, total),
  },
  {
    name: "create and watch",
    unit: "instance",
    size,
    contenders: contenders(createAndWatch),
    expected: (size) => sumOver(size, total),
  },
  {
    name: "read watched fields",
    unit: "read",
    size,
    contenders: contenders(read),
    expected: (size) => sumOver(size, total),
  },
  {
    name: "write watched fields",
    unit: "write",
    size,
    contenders: contenders(write),
    // The effect sees the difference one higher after the first write, and back after the second.
    expected: (size) => sumOver(size, ({ price, stock = 0 }) => 2 * (price - stock) + 1),
  },
];

export default {
  title: "Model",
  cases,
  targets: [{ name: "Model", peers }],
} satisfies Workload;
