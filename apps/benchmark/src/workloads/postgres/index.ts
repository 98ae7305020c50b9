import { findPrograms } from "throwaway-postgres";
import type { Case, Workload } from "../../harness/workload.js";
import { expectedTotal } from "./database.js";
import * as follow from "./follow.js";
import * as snapshot from "./snapshot.js";

const size = { full: 200_000, tiny: 100 };

function following(name: string, rowsEach: (size: number) => number): Case {
  return {
    name,
    unit: "change",
    size,
    launches: 1,
    contenders: {
      tendril: (size) => follow.tendril(size, rowsEach(size)),
      "pg-logical-replication": (size) => follow.discarding(size, rowsEach(size)),
    },
    // Each change adds 1 to a row's delay.
    expected: (size, changes) => expectedTotal(size) + changes,
  };
}

export default {
  title: "PostgreSQL",
  notes: `Each contender has a throwaway cluster of its own on the same machine, with a table of five
columns. Tendril's snapshot includes connecting and making a slot, while \`pg\` runs one \`SELECT\` on an
open connection. To follow changes, each is held still while every row is updated, and is then timed
until it has the last. Tendril applies them to a table, and its peer discards them.`,
  skip: () => (findPrograms() ? undefined : "it needs a PostgreSQL server, and none is installed"),
  cases: [
    {
      name: "snapshot",
      unit: "row",
      size,
      launches: 1,
      contenders: { tendril: snapshot.tendril, pg: snapshot.select },
      expected: expectedTotal,
    },
    following("follow one transaction", (size) => size),
    following("follow transactions of ten", () => 10),
  ],
  targets: [
    { name: "Snapshot from PostgreSQL", cases: ["snapshot"], peers: ["pg"], must: 0.4, goal: 1 },
    {
      name: "Follow changes from PostgreSQL",
      cases: ["follow one transaction", "follow transactions of ten"],
      peers: ["pg-logical-replication"],
      must: 0.5,
      goal: 1,
    },
  ],
} satisfies Workload;
