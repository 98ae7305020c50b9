import { setTimeout } from "node:timers/promises";
import { effect } from "@tendril/core";
import { aggregate, byValue, count, HashTable, sum, summarize } from "@tendril/hashtable";
import fc from "fast-check";
import pg from "pg";
import { expect, test } from "vitest";
import { range } from "#testing/range";
import { watch } from "#testing/watch";
import { LARGE_TEXT, useCluster } from "./database.js";
import { startProxy } from "./proxy.js";

const createDatabase = useCluster({ deadlock_timeout: "20ms", logical_decoding_work_mem: "64kB" });

// Every transaction keeps the money in accounts and holds at this total. Half of one would not.
const TOTAL = 20_000;
const SCHEMA = `
  CREATE TABLE accounts (id int PRIMARY KEY, owner int, balance int, notes text);
  CREATE TABLE holds (owner int, n int, amount int, PRIMARY KEY (n, owner));
  INSERT INTO accounts SELECT n, n, 1000, ${LARGE_TEXT} FROM generate_series(0, 19) n;
  CREATE PUBLICATION app FOR TABLE accounts, holds`;

const pay = (owner, amount) =>
  `UPDATE accounts SET balance = balance + (${amount}) WHERE owner = ${owner};`;
const release = (owner, where) => `
  WITH freed AS (DELETE FROM holds WHERE ${where} RETURNING amount)
  ${pay(owner, "SELECT coalesce(sum(amount), 0) FROM freed")}`;

const STEPS = [
  (a, b, n) => pay(a, -n) + pay(b, n),
  (a, _, n) => `${pay(a, -n)} INSERT INTO holds SELECT ${a}, generate_series(1, ${n}), 1
    ON CONFLICT (n, owner) DO UPDATE SET amount = holds.amount + 1;`,
  (a, b) => release(a, `owner = ${b}`),
  (a) => `UPDATE accounts SET id = id + 20 WHERE owner = ${a};`,
  (a, _, n) => `UPDATE accounts SET notes = ${n} || ${LARGE_TEXT} WHERE owner = ${a};`,
  (a, _, n) => `SAVEPOINT s; ${pay(a, n)} ROLLBACK TO s;`,
  (a, _, n) =>
    n > 3
      ? ""
      : `LOCK holds; ${pay(a, "SELECT coalesce(sum(amount), 0) FROM holds")} TRUNCATE holds;`,
];

const owner = fc.nat(19);
const step = fc
  .tuple(fc.constantFrom(...STEPS), owner, owner, fc.integer({ min: 1, max: 60 }))
  .map(([make, ...numbers]) => make(...numbers));
const ending = fc.constantFrom("COMMIT", "COMMIT", "COMMIT", `${pay(0, 1)} ROLLBACK`);
const transactions = fc
  .tuple(fc.array(step, { minLength: 1, maxLength: 4 }), ending)
  .map(([steps, end]) => `BEGIN; ${steps.join("\n")} ${end}`);

/** A deadlock, and the ways in which a server that restarts turns a client away. */
const EXPECTED_FAILURE = /deadlock|terminat|ECONN|EPIPE|database system|not queryable/i;

test("ends equal to SELECT, and never shows half a transaction, through cuts and restarts", async () => {
  const database = await createDatabase(SCHEMA);
  const proxy = await startProxy(database);
  const pool = new pg.Pool({ connectionString: database.url }).on("error", () => {});
  pool.on("connect", (client) => client.on("error", () => {}));
  database.afterTest(() => pool.end());

  const script = fc.sample(transactions, 3000);
  let [next, done, isWriting] = [0, 0, true];
  const writers = range(4, async () => {
    while (isWriting) {
      try {
        await pool.query(script[next++ % script.length]);
        done++;
      } catch (error) {
        if (!EXPECTED_FAILURE.test(error.message)) throw error;
        await setTimeout(10);
      }
    }
  });
  const letThemWrite = (amount) => {
    const goal = done + amount;
    return expect.poll(() => done).toBeGreaterThan(goal);
  };

  const accounts = new HashTable();
  const holds = new HashTable(null, { keys: byValue });
  const balances = summarize(accounts, { money: sum((row) => row.balance), rows: count() });
  const held = summarize(holds, { money: sum((row) => row.amount) });
  const byOwner = aggregate(holds, (row) => row.owner, { amount: sum((row) => row.amount) });
  const seen = new Set();
  let runs = 0;
  effect(() => {
    seen.add(`${balances.get().money + held.get().money} in ${balances.get().rows} accounts`);
    runs++;
  });

  await letThemWrite(20);
  const replica = await database.replicate({ accounts, holds }, { connection: proxy.url });
  const errors = watch(() => replica.error?.message);
  for (const [round, bytes] of fc.sample(fc.integer({ min: 1, max: 300_000 }), 12).entries()) {
    if (round === 4) await database.restart("fast");
    else if (round === 8) await database.restart("immediate");
    else {
      proxy.cutAfter = bytes;
      await expect.poll(() => proxy.cutAfter).toBe(Number.POSITIVE_INFINITY);
    }
    // In the other rounds, the next cut falls in the reconnection.
    if (round % 3 === 0) continue;
    await replica.caughtUp();
    await letThemWrite(60);
  }
  isWriting = false;
  await Promise.all(writers);
  await replica.caughtUp();

  expect(new Map(accounts)).toEqual(await database.select("accounts"));
  const rows = await database.query("SELECT * FROM holds");
  expect(rows.map((row) => holds.get([row.n, row.owner]))).toEqual(rows);
  expect(holds.size).toBe(rows.length);
  const groups = await database.query("SELECT owner, sum(amount)::int FROM holds GROUP BY owner");
  expect(new Map(byOwner)).toEqual(new Map(groups.map((row) => [row.owner, { amount: row.sum }])));

  expect([...seen]).toEqual(["0 in 0 accounts", `${TOTAL} in 20 accounts`]);
  expect(runs).toBeGreaterThan(100);
  expect(errors.filter((error) => error === undefined).length).toBeGreaterThan(8);
  // A new snapshot must not have covered for a change that was misread.
  expect(errors.filter((error) => error?.includes("a row of"))).toEqual([]);
});
