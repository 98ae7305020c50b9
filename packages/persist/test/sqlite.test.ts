import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { persist } from "@tendril/persist";
import { sqliteStore } from "@tendril/persist/sqlite";
import { describe, expect, onTestFinished, test } from "vitest";
import { SqliteDisk } from "./support/disks.js";
import { table } from "./support/sources.js";
import { driver, openDatabase } from "./support/sqlite.js";

async function start(database = openDatabase()) {
  const stock = table({ a: 1 });
  const saved = await persist({ stock }, sqliteStore(database), { onError() {} });
  const keys = async () => (await new SqliteDisk(database).rows()).map((row) => row[1]).join();
  return { database, stock, saved, keys };
}

describe(`a database of ${driver}`, () => {
  test("gains only names that start with tendril_, and stays open", async () => {
    const database = openDatabase();
    database.exec("CREATE TABLE stock (key); INSERT INTO stock VALUES ('mine')");
    await (await start(database)).saved.close();
    const names = database.prepare("SELECT name FROM sqlite_master ORDER BY name").all();
    expect(names.map(({ name }) => name).join()).toBe(
      "stock,tendril_head,tendril_rows,tendril_rows_by_key,tendril_rows_in_order",
    );
    expect(database.prepare("SELECT key FROM stock").all()).toEqual([{ key: "mine" }]);
  });

  test("that is full keeps the changes until it has room", async () => {
    const { database, stock, saved, keys } = await start();
    database.exec("PRAGMA max_page_count = 8");
    stock.set("b", 1).set("c", "x".repeat(100_000));
    await expect(saved.flush()).rejects.toThrow("database or disk is full");
    expect(await keys()).toBe('"a"');
    database.exec("PRAGMA max_page_count = 1000");
    await saved.close();
    expect(await keys()).toBe('"a","b","c"');
  });

  test("that is read-only loads, and keeps the changes until it is not", async () => {
    const { database, saved: first, keys } = await start();
    await first.close();
    database.exec("PRAGMA query_only = ON");
    const { stock, saved } = await start(database);
    stock.set("b", 1);
    await expect(saved.flush()).rejects.toThrow("readonly database");
    database.exec("PRAGMA query_only = OFF");
    await saved.close();
    expect(await keys()).toBe('"a","b"');
  });

  test.each([
    ["a writer", "BEGIN IMMEDIATE"],
    ["a reader, at the commit", "BEGIN; SELECT * FROM tendril_rows"],
  ])("that is locked by %s keeps the changes until it is free", async (_by, lock) => {
    const folder = mkdtempSync(join(tmpdir(), "tendril-"));
    const [database, other] = [1, 2].map(() => openDatabase(join(folder, "test.db")));
    onTestFinished(() => {
      database.close();
      other.close();
      rmSync(folder, { recursive: true });
    });
    database.exec("PRAGMA busy_timeout = 0");
    const { stock, saved, keys } = await start(database);
    other.exec(lock);
    stock.set("b", 1);
    await expect(saved.flush()).rejects.toThrow("database is locked");
    other.exec("COMMIT");
    await saved.close();
    expect(await keys()).toBe('"a","b"');
  });

  test("is not written inside a transaction of the user's, which goes on unharmed", async () => {
    const { database, saved: first, keys } = await start();
    await first.close();
    database.exec("BEGIN; CREATE TABLE mine (key)");
    const { stock, saved } = await start(database);
    stock.set("b", 1);
    await expect(saved.flush()).rejects.toThrow("within a transaction");
    database.exec("INSERT INTO mine VALUES (1); COMMIT");
    await saved.close();
    expect(await keys()).toBe('"a","b"');
  });

  test("that was closed, or emptied, fails the write", async () => {
    const [closed, emptied] = [await start(), await start()];
    closed.database.close();
    emptied.database.exec("DELETE FROM tendril_head; DELETE FROM tendril_rows");
    for (const { stock } of [closed, emptied]) stock.set("b", 1);
    await expect(closed.saved.close()).rejects.toThrow(/not open|finalized/);
    await expect(emptied.saved.close()).rejects.toThrow(
      "the store was deleted after it was loaded",
    );
  });

  test("that has lost one of its tables is refused", async () => {
    const { database } = await start();
    database.exec("DROP TABLE tendril_head");
    await expect(start(database)).rejects.toThrow("tendril_head or tendril_rows is missing");
  });

  test("is not watched for other writers", async () => {
    const one = await start();
    const two = await start(one.database);
    one.stock.set("b", 1);
    two.stock.set("c", 1);
    await Promise.all([one.saved.close(), two.saved.close()]);
    expect([[...two.stock.keys()], await two.keys()]).toEqual([["a", "c"], '"a","b","c"']);
  });

  test("finds every row by an index, and loads in order with no sorting", async () => {
    const disk = new SqliteDisk();
    await disk.visit({ stock: table({ a: 1 }) });
    const stock = table();
    const saved = await disk.persist({ stock });
    stock.clear();
    await saved.flush();
    const queries = disk.calls.filter((call) => call.includes("WHERE source"));
    expect(queries).toHaveLength(3);
    for (const query of queries) {
      const sql = `EXPLAIN QUERY PLAN ${query.slice(4).replaceAll("?", "''")}`;
      const plan = disk.database.prepare(sql).all();
      expect(plan.map(({ detail }) => detail)).toEqual([expect.stringMatching(/^SEARCH .* INDEX/)]);
    }
  });
});
