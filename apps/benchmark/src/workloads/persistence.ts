import type { Database } from "better-sqlite3";
import { checksum, fold } from "../harness/checksum.js";
import { randomIntegers, randomUuids } from "../harness/random.js";
import type { Workload } from "../harness/workload.js";

interface Task {
  title: string;
  owner: string;
  points: number;
  done: boolean;
  tags: string[];
}

const EDITS = 100;

function tasksOf(size: number): [string, Task][] {
  return randomUuids(size).map((id, index) => [
    id,
    {
      title: `Task number ${index}`,
      owner: `user${index % 97}`,
      points: index,
      done: index % 3 === 0,
      tags: ["home", `week${index % 52}`],
    },
  ]);
}

function checksumOf(tasks: Iterable<Task>): number {
  let sum = 0;
  for (const { points } of tasks) sum = fold(sum, points);
  return sum;
}

async function openDatabase(): Promise<Database> {
  return new (await import("better-sqlite3")).default(":memory:");
}

/** Loads a table from a database, which keeps `seed` if it is new. */
async function persisted(database: Database, seed?: [string, Task][]) {
  const { HashTable } = await import("@tendril/hashtable");
  const { persist } = await import("@tendril/persist");
  const { sqliteStore } = await import("@tendril/persist/sqlite");
  const tasks = new HashTable<string, Task>(seed);
  return { tasks, saved: await persist({ tasks }, sqliteStore(database)) };
}

/** The same rows, in the table that one would make for them by hand. */
async function savedByHand(rows: [string, Task][]) {
  const database = await openDatabase();
  database.exec("CREATE TABLE tasks (id TEXT PRIMARY KEY, task TEXT NOT NULL)");
  const upsert = database.prepare(
    "INSERT INTO tasks VALUES (?, ?) ON CONFLICT (id) DO UPDATE SET task = excluded.task",
  );
  const write = (id: string, task: Task) => upsert.run(id, JSON.stringify(task));
  database.transaction(() => rows.map((row) => write(...row)))();

  const select = database.prepare<[], [string, string]>("SELECT id, task FROM tasks").raw();
  function load(): Map<string, Task> {
    const tasks = new Map<string, Task>();
    for (const [id, text] of select.all()) tasks.set(id, JSON.parse(text));
    return tasks;
  }
  return { database, save: database.transaction(write), load };
}

/** Gives a point to a random task at each call, and returns its row. */
function editor(rows: [string, Task][]): () => [string, Task] {
  const random = randomIntegers();
  return () => {
    const row = rows[random(rows.length)];
    row[1] = { ...row[1], points: row[1].points + 1 };
    return row;
  };
}

/** What the store itself says of the points, so that an edit which was not saved is noticed. */
function weighedPoints(database: Database, table: string, column: string): unknown {
  const sql = `SELECT sum(rowid * (${column} ->> 'points' - rowid + 1)) FROM ${table}`;
  return database.prepare(sql).pluck().get();
}

export default {
  title: "Persistence",
  notes:
    "Rows have five fields and UUID keys. The database is better-sqlite3's, in memory: waiting for a disk would add the same time to both sides, and hide the difference.",
  cases: [
    {
      name: "save one row",
      unit: "save",
      size: { full: 100_000, tiny: 100 },
      launches: 1,
      contenders: {
        async tendril(size) {
          const rows = tasksOf(size);
          const database = await openDatabase();
          const { tasks, saved } = await persisted(database, rows);
          const edit = editor(rows);
          return {
            operations: EDITS,
            async run() {
              for (let count = 0; count < EDITS; count++) {
                tasks.set(...edit());
                await saved.flush();
              }
            },
            result: () => weighedPoints(database, "tendril_rows", "value"),
          };
        },
        async "by hand"(size) {
          const rows = tasksOf(size);
          const { database, save } = await savedByHand(rows);
          const edit = editor(rows);
          return {
            operations: EDITS,
            run() {
              for (let count = 0; count < EDITS; count++) save(...edit());
            },
            result: () => weighedPoints(database, "tasks", "task"),
          };
        },
      },
      expected(size, operations) {
        const random = randomIntegers();
        let sum = 0;
        for (let count = 0; count < operations; count++) sum += random(size) + 1;
        return sum;
      },
    },
    {
      name: "load",
      unit: "row",
      size: { full: 100_000, tiny: 100 },
      launches: 1,
      contenders: {
        async tendril(size) {
          const database = await openDatabase();
          let last = await persisted(database, tasksOf(size));
          return {
            operations: size,
            prepare: () => last.saved.close(),
            async run() {
              last = await persisted(database);
            },
            result: () => checksumOf(last.tasks.values()),
          };
        },
        async "by hand"(size) {
          const { load } = await savedByHand(tasksOf(size));
          let last = load();
          return {
            operations: size,
            run() {
              last = load();
            },
            result: () => checksumOf(last.values()),
          };
        },
      },
      expected: (size) => checksum(size),
    },
  ],
  targets: [
    {
      name: "Save one row to SQLite, and flush",
      cases: ["save one row"],
      peers: ["by hand"],
      must: 0.3,
      goal: 0.8,
    },
    {
      name: "Load saved rows from SQLite",
      cases: ["load"],
      peers: ["by hand"],
      must: 0.3,
      goal: 0.8,
    },
  ],
} satisfies Workload;
