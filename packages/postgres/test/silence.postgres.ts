// These wait for the replica's real heartbeat, so they run together, each with a server of its own.
import { setTimeout } from "node:timers/promises";
import { describe, test, vi } from "vitest";
import { watch } from "#testing/watch";
import { ITEMS, isolatedDatabase } from "./database.js";
import { startProxy } from "./proxy.js";

vi.setConfig({ maxConcurrency: 8 });

/** Longer than a silent connection is given. */
const BEYOND_PATIENCE = 19_000;

describe.concurrent("over time", () => {
  test.for([
    ["both connections go", () => true],
    ["the stream goes", (link) => link.isReplication],
    ["the other connection goes", (link) => !link.isReplication],
  ])("reconnects when %s silent, and takes back its slot", async ([, pick], context) => {
    const { expect, onTestFinished } = context;
    const database = await isolatedDatabase(ITEMS, { max_replication_slots: 1 }, onTestFinished);
    const proxy = await startProxy(database);
    const { items, replica, write } = await database.followItems({ connection: proxy.url });
    const errors = watch(() => replica.error?.message);
    proxy.silence(pick);
    await write("DELETE FROM items WHERE id = 1");
    expect([...items.keys()]).toEqual([2]);
    expect(errors).toEqual([undefined, expect.stringContaining("silent for 15 s"), undefined]);
  });

  test("waits for an open write transaction, whatever the timeouts", async (context) => {
    const { expect, onTestFinished } = context;
    const database = await isolatedDatabase(ITEMS, {}, onTestFinished);
    const writer = await database.connect();
    await writer.query("BEGIN; INSERT INTO items VALUES (3)");
    const limits = ["query", "statement", "lock"].map((kind) => `${kind}_timeout=5000`).join("&");
    const starting = database.followItems({ connection: `${database.url}?${limits}` });
    await setTimeout(BEYOND_PATIENCE);
    await writer.query("COMMIT");
    expect((await starting).items.size).toBe(3);
  });

  test("stays live on an idle database, and lets go of other tables' log", async (context) => {
    const { expect, onTestFinished } = context;
    const database = await isolatedDatabase(ITEMS, {}, onTestFinished);
    const proxy = await startProxy(database);
    const { states } = await database.followItems({ connection: proxy.url });

    // A status update is a `d` of 38 bytes that begins with an `r`.
    const acknowledgements = () => proxy.sent.split("d\0\0\0\x26r").length;
    for (let half = 0; half < 2; half++) {
      const before = acknowledgements();
      await setTimeout(BEYOND_PATIENCE / 2);
      expect(acknowledgements()).toBeGreaterThan(before);
    }

    await database.query("CREATE TABLE other AS SELECT generate_series(1, 100000)");
    const [{ end }] = await database.query("SELECT pg_current_wal_lsn() AS end");
    const passed = (column) =>
      database.query(`SELECT FROM pg_replication_slots WHERE ${column} >= '${end}'`);
    await expect.poll(() => passed("confirmed_flush_lsn"), { timeout: 10_000 }).toHaveLength(1);
    await expect
      .poll(() => database.query("CHECKPOINT").then(() => passed("restart_lsn")))
      .toHaveLength(1);
    expect(states).toEqual(["live"]);
  });
});
