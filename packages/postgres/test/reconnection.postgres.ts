import { HashTable } from "@tendril/hashtable";
import { expect, test } from "vitest";
import { watch } from "#testing/watch";
import { ITEMS, useCluster } from "./database.js";
import { startProxy } from "./proxy.js";

const createDatabase = useCluster();

test("applies the difference in one batch, and a row that is unchanged wakes nobody", async () => {
  const database = await createDatabase(`${ITEMS} INSERT INTO items VALUES (3, 'three')`);
  const proxy = await startProxy(database);
  // Even a table that takes every write for a change.
  const table = new HashTable(null, { equals: () => false });
  const { items, replica, write } = await database.followItems({ connection: proxy.url }, table);
  await write("INSERT INTO items VALUES (4, 'streamed')");
  const unchanged = watch(() => [items.get(1), items.get(4)]);
  const seen = watch(() => [replica.state, replica.error?.message, [...items.keys()]]);
  const batches = [];
  items.onChange((changes) => batches.push(changes.map(({ type, key }) => `${type} ${key}`)));

  proxy.isDown = true;
  proxy.cut();
  await database.query("UPDATE items SET name = 'deux' WHERE id = 2");
  await database.query("UPDATE items SET id = 5 WHERE id = 3");
  const waiting = replica.caughtUp();
  await expect.poll(() => proxy.attempts.length).toBeGreaterThan(2);
  proxy.isDown = false;
  await waiting;

  expect(batches.map((batch) => batch.sort())).toEqual([["add 5", "delete 3", "update 2"]]);
  expect(unchanged).toHaveLength(1);
  expect(items.get(1)).toBe(unchanged[0][0]);
  expect(items.get(4)).toBe(unchanged[0][1]);
  expect(seen[1]).toEqual(["reconnecting", expect.any(String), [1, 2, 3, 4]]);
  expect(seen.slice(1).filter(([state]) => state === "live")).toEqual([
    ["live", undefined, [1, 2, 4, 5]],
  ]);
  expect(await database.slots()).toHaveLength(1);
});

test.each(["fast", "immediate"])("comes back after a restart in the mode %s", async (mode) => {
  const database = await createDatabase(ITEMS);
  const { items, states, write } = await database.followItems();
  await database.restart(mode);
  await write("DELETE FROM items WHERE id = 1");
  expect([...items.keys()]).toEqual([2]);
  expect(states).toEqual(["live", "reconnecting", "live"]);
});

test.each(["walsender", "client backend"])("comes back when its %s is ended", async (kind) => {
  const database = await createDatabase(ITEMS);
  const { items, states, write } = await database.followItems();
  const [{ pid }] = await database.backends(`backend_type = '${kind}'`);
  await database.query(`SELECT pg_terminate_backend(${pid}, 10000)`);
  await write("DELETE FROM items WHERE id = 1");
  expect([...items.keys()]).toEqual([2]);
  expect(states).toEqual(["live", "reconnecting", "live"]);
  expect(await database.backends()).toHaveLength(2);
});

test("shows nothing of a transaction, or of a snapshot, that is cut off half-way", async () => {
  const database = await createDatabase(ITEMS);
  const proxy = await startProxy(database);
  const { items, replica } = await database.followItems({ connection: proxy.url });
  const sizes = watch(() => items.size);
  proxy.cutAfter = 200_000;
  await database.query("INSERT INTO items SELECT generate_series(3, 30000)");
  await expect.poll(() => replica.state).toBe("reconnecting");
  proxy.cutAfter = 200_000;
  await replica.caughtUp();
  expect(proxy.attempts).toHaveLength(6);
  expect(sizes).toEqual([2, 30_000]);
});

test("waits longer after each failure, and briefly again after a success", async () => {
  const database = await createDatabase(ITEMS);
  const proxy = await startProxy(database);
  const { replica } = await database.followItems({ connection: proxy.url });
  const delaysOf = async (count) => {
    proxy.isDown = true;
    proxy.attempts = [performance.now()];
    proxy.cut();
    await expect.poll(() => proxy.attempts.length).toBeGreaterThan(count);
    proxy.isDown = false;
    return proxy.attempts.slice(1).map((time, index) => time - proxy.attempts[index]);
  };

  const delays = await delaysOf(5);
  expect(delays[0]).toBeLessThan(1000);
  for (const [index, delay] of delays.entries()) expect(delay).toBeGreaterThan(70 * 2 ** index);
  await replica.caughtUp();
  expect((await delaysOf(1))[0]).toBeLessThan(1000);
});

test("says what to mend while the set-up is broken, and comes back once it is mended", async () => {
  const database = await createDatabase(ITEMS);
  const { items, replica } = await database.followItems();
  await database.query("ALTER TABLE items RENAME TO things; DELETE FROM things WHERE id = 1");
  await expect.poll(() => replica.error?.message).toContain('has no table "items"');
  await database.query("DROP PUBLICATION app; ALTER TABLE things RENAME TO items");
  await expect.poll(() => replica.error.message).toContain("CREATE PUBLICATION");
  expect([replica.state, items.size]).toEqual(["reconnecting", 2]);
  await database.query(replica.error.message.split("\n")[1]);
  await replica.caughtUp();
  expect([...items.keys()]).toEqual([2]);
});

// Before version 18 the server ends the stream. From then on it skips the changes, with a warning.
test.each([
  ["DROP PUBLICATION app", "CREATE PUBLICATION app FOR TABLE items"],
  ["ALTER PUBLICATION app RENAME TO other", "ALTER PUBLICATION other RENAME TO app"],
])("misses no change that is made after %s", async (remove, restore) => {
  const database = await createDatabase(ITEMS);
  const connection = { connectionString: database.url, options: "-c client_min_messages=error" };
  const { items, replica, states } = await database.followItems({ connection });
  await database.query(remove);
  await database.query("INSERT INTO items VALUES (3)");
  await database.query(restore);
  await replica.caughtUp();
  expect([...items.keys()]).toEqual([1, 2, 3]);
  expect(states).toEqual(["live", "reconnecting", "live"]);
});

test("puts right what the program wrote to the table, at the next snapshot", async () => {
  const database = await createDatabase(ITEMS);
  const proxy = await startProxy(database);
  const { items, replica } = await database.followItems({ connection: proxy.url });
  items.set(1, "mine").set(9, "mine").delete(2);
  proxy.cut();
  await replica.caughtUp();
  expect(new Map(items)).toEqual(await database.select("items"));
});

test.each([
  "ALTER TABLE items ALTER name TYPE text USING upper(name)",
  "ALTER TABLE items DROP name; ALTER TABLE items ADD name text",
])("has at the next snapshot what the stream does not show: %s", async (alteration) => {
  const database = await createDatabase(ITEMS);
  const proxy = await startProxy(database);
  const { items, replica, write } = await database.followItems({ connection: proxy.url });
  await write(`${alteration}; INSERT INTO items VALUES (3)`);
  proxy.cut();
  await replica.caughtUp();
  expect(new Map(items)).toEqual(await database.select("items"));
});

test("can be closed while it is reconnecting", async () => {
  const database = await createDatabase(ITEMS);
  const proxy = await startProxy(database);
  const { replica, states } = await database.followItems({ connection: proxy.url });
  proxy.isDown = true;
  proxy.cut();
  const rejected = expect(replica.caughtUp()).rejects.toThrow("closed");
  await expect.poll(() => replica.state).toBe("reconnecting");
  await replica.close();
  await rejected;
  expect([states, replica.error]).toEqual([["live", "reconnecting", "closed"], undefined]);
});
