import { aggregate, count, HashTable } from "@tendril/hashtable";
import { expect, test } from "vitest";
import { watch } from "#testing/watch";
import { ITEMS, LARGE_TEXT, useCluster } from "./database.js";
import { startProxy } from "./proxy.js";

const createDatabase = useCluster({ max_prepared_transactions: 2 });

const TWO_TABLES = `${ITEMS}
  CREATE TABLE notes (id int PRIMARY KEY);
  INSERT INTO notes VALUES (1);
  ALTER PUBLICATION app ADD TABLE notes;`;

const DOCUMENTS = `
  CREATE TABLE items (id int PRIMARY KEY, name text, body text);
  INSERT INTO items VALUES (1, 'one', ${LARGE_TEXT}), (200, 'outside', ${LARGE_TEXT});`;

test("holds a snapshot when it resolves, and follows inserts, updates and deletes", async () => {
  const database = await createDatabase(ITEMS);
  const { items, states, write } = await database.followItems();
  expect([...items]).toStrictEqual([
    [1, { id: 1, name: "one" }],
    [2, { id: 2, name: "two" }],
  ]);
  const byName = aggregate(items, (item) => item.name, { items: count() });

  await write("INSERT INTO items VALUES (3, 'one')");
  expect(byName.get("one")).toEqual({ items: 2 });
  await write("UPDATE items SET name = NULL WHERE id = 1");
  await write("UPDATE items SET id = 4 WHERE id = 3");
  await write("DELETE FROM items WHERE id = 2");
  expect([...items]).toStrictEqual([
    [1, { id: 1, name: null }],
    [4, { id: 4, name: "one" }],
  ]);
  expect(states).toEqual(["live"]);
});

test("applies the snapshot, and each transaction, as one batch over all tables", async () => {
  const database = await createDatabase(TWO_TABLES);
  const [items, notes] = [new HashTable(), new HashTable()];
  const sizes = watch(() => [items.size, notes.size]);
  const replica = await database.replicate({ items, notes });

  await database.query(`INSERT INTO items SELECT generate_series(3, 20000);
    INSERT INTO notes VALUES (2); DELETE FROM items WHERE id = 1`);
  await database.query("INSERT INTO notes VALUES (3)");
  await database.query("TRUNCATE items, notes");
  await replica.caughtUp();
  expect(sizes).toEqual([
    [0, 0],
    [2, 1],
    [19_999, 2],
    [19_999, 3],
    [0, 0],
  ]);
});

test("never shows what is open, rolled back or only prepared", async () => {
  const database = await createDatabase(ITEMS);
  const { items, replica, write } = await database.followItems();
  const keys = watch(() => [...items.keys()]);
  const writer = await database.connect();

  await writer.query("BEGIN; INSERT INTO items VALUES (3)");
  await replica.caughtUp();
  await writer.query("ROLLBACK");
  await writer.query(`BEGIN; INSERT INTO items VALUES (4);
    SAVEPOINT s; INSERT INTO items VALUES (5); ROLLBACK TO s; PREPARE TRANSACTION 'later'`);
  await replica.caughtUp();
  expect(keys).toEqual([[1, 2]]);
  await write("COMMIT PREPARED 'later'");
  expect(keys).toEqual([
    [1, 2],
    [1, 2, 4],
  ]);
});

test("reads a snapshot in pages, and still as one batch", async () => {
  const database = await createDatabase(
    `${ITEMS} INSERT INTO items SELECT generate_series(3, 15000)`,
  );
  const proxy = await startProxy(database);
  const items = new HashTable();
  const sizes = watch(() => items.size);
  await database.replicate({ items }, { connection: proxy.url });
  expect(sizes).toEqual([0, 15_000]);
  expect(proxy.sent.match(/FETCH 5000/g).length).toBeGreaterThanOrEqual(3);
});

test("misses no change and applies none twice when others write all through the snapshot", async () => {
  const database = await createDatabase(`${ITEMS}
    INSERT INTO items SELECT generate_series(3, 30000);
    CREATE TABLE steps (id serial PRIMARY KEY);
    ALTER PUBLICATION app ADD TABLE steps`);
  let isWriting = true;
  const writing = (async () => {
    while (isWriting) await database.query("INSERT INTO steps DEFAULT VALUES");
  })();
  const steps = new HashTable();
  const sizes = watch(() => steps.size);
  const replica = await database.replicate({ items: new HashTable(), steps });
  isWriting = false;
  await writing;
  await replica.caughtUp();

  // After the snapshot, every commit shows by itself, so no second snapshot has covered for a gap.
  const [, first, ...later] = sizes;
  expect(later.length).toBeGreaterThan(0);
  expect(later).toEqual(later.map((_, index) => first + index + 1));
  expect(new Map(steps)).toEqual(await database.select("steps"));
});

test("removes the rows that the table had before, and the database has not", async () => {
  const database = await createDatabase(ITEMS);
  const items = new HashTable().set(1, "old").set(9, "stray");
  await database.replicate({ items });
  expect(new Map(items)).toEqual(await database.select("items"));
});

test("calls row once for each row that a transaction leaves different", async () => {
  const database = await createDatabase(ITEMS);
  const table = new HashTable();
  const names = [];
  const row = ({ name }) => names.push(name) && name.toUpperCase();
  const replica = await database.replicate({ items: { table, row } });
  await database.query(`
    INSERT INTO items VALUES (3, NULL), (4, NULL); UPDATE items SET name = 'three' WHERE id = 3;
    DELETE FROM items WHERE id = 4; UPDATE items SET name = name`);
  await replica.caughtUp();
  expect(names).toEqual(["one", "two", "three"]);
  expect([...table.values()]).toEqual(["ONE", "TWO", "THREE"]);
});

test("keeps what follows a TRUNCATE in its transaction, and leaves other tables alone", async () => {
  const database = await createDatabase(TWO_TABLES);
  const { items, states, write } = await database.followItems();
  await write("UPDATE notes SET id = 2; DELETE FROM notes; INSERT INTO notes VALUES (1)");
  await write("TRUNCATE notes; ALTER TABLE notes ADD extra int; INSERT INTO notes VALUES (1)");
  expect(items.size).toBe(2);
  await write("INSERT INTO items VALUES (3); TRUNCATE items; INSERT INTO items VALUES (2, 'new')");
  expect([...items.values()]).toEqual([{ id: 2, name: "new" }]);
  expect(states).toEqual(["live"]);
});

test.each(["DEFAULT", "FULL"])(
  "keeps a large value that an update leaves alone, under the replica identity %s",
  async (identity) => {
    const database = await createDatabase(`${DOCUMENTS}
      ALTER TABLE items REPLICA IDENTITY ${identity}; CREATE PUBLICATION app FOR TABLE items`);
    const { items, states, write } = await database.followItems();
    for (const change of [
      "UPDATE items SET name = 'renamed'",
      "UPDATE items SET id = id + 1",
      `INSERT INTO items VALUES (7, 'new', 'x' || ${LARGE_TEXT}); UPDATE items SET id = -id`,
      "DELETE FROM items WHERE id = -2",
    ]) {
      await write(change);
      expect(new Map(items)).toEqual(await database.select("items"));
    }
    expect(items.get(-7).body).toHaveLength(12_801);
    expect(states).toEqual(["live"]);
  },
);

test("follows a row whose key is itself a large value", async () => {
  const database = await createDatabase(`
    CREATE TABLE items (id text PRIMARY KEY, name text);
    INSERT INTO items VALUES (left(${LARGE_TEXT}, 2400), 'one');
    CREATE PUBLICATION app FOR TABLE items`);
  const { items, states, write } = await database.followItems();
  await write("UPDATE items SET name = 'two'");
  expect(new Map(items)).toEqual(await database.select("items"));
  expect(states).toEqual(["live"]);
});

test("takes a new snapshot when a row moves into the filter without its large value", async () => {
  const database = await createDatabase(`${DOCUMENTS}
    CREATE PUBLICATION app FOR TABLE items WHERE (id < 100)`);
  const { items, states, write } = await database.followItems();
  const first = items.get(1);
  const keys = watch(() => [...items.keys()]);
  await write("INSERT INTO items VALUES (2); UPDATE items SET id = 3 WHERE id = 200");
  expect(new Map(items)).toEqual(await database.select("items"));
  expect(items.get(1)).toBe(first);
  expect(keys).toEqual([[1], [1, 2, 3]]);
  expect(states).toEqual(["live", "reconnecting", "live"]);
});

test("holds to the publication's row filter and column list, from the snapshot on", async () => {
  const database = await createDatabase(`
    CREATE TABLE items (secret text, id int PRIMARY KEY, name text);
    INSERT INTO items VALUES ('s', 1, 'in''s'), ('s', 2, 'out'), ('s', 3, NULL);
    CREATE PUBLICATION app FOR TABLE items (name, id) WHERE (id % 2 = 1 OR id > 100)`);
  const { items, states, write } = await database.followItems();
  const published = () => database.select("(SELECT id, name FROM items) i WHERE id % 2 = 1");
  expect(new Map(items)).toEqual(await published());
  await write(`UPDATE items SET id = id + 11 WHERE id < 3;
    INSERT INTO items VALUES ('s', 4, 'out'), ('s', 5, 'in')`);
  expect([...items.keys()].sort()).toEqual([13, 3, 5]);
  expect(new Map(items)).toEqual(await published());
  expect(states).toEqual(["live"]);
});

test.each([
  "ALTER TABLE items ADD price int DEFAULT 5",
  "ALTER TABLE items DROP name",
  "ALTER TABLE items RENAME name TO title",
  "ALTER TABLE items ALTER name TYPE int USING length(name)",
  "ALTER TABLE items ALTER name TYPE varchar(2) USING left(name, 2)",
  "ALTER TABLE items ALTER id TYPE bigint",
  `DROP TABLE items; CREATE TABLE items (id int PRIMARY KEY, name text);
    ALTER PUBLICATION app ADD TABLE items`,
])("takes a new snapshot at the first change after %s", async (alteration) => {
  const database = await createDatabase(ITEMS);
  const { items, states, write } = await database.followItems();
  await write(`${alteration}; INSERT INTO items (id) VALUES (3)`);
  expect(new Map(items)).toStrictEqual(await database.select("items"));
  expect(states).toEqual(["live", "reconnecting", "live"]);
});

test("takes no snapshot for an index, a vacuum or a transaction from another origin", async () => {
  const database = await createDatabase(ITEMS);
  const { items, states, write } = await database.followItems();
  await write("CREATE INDEX ON items (name); INSERT INTO items VALUES (3)");
  await write("VACUUM FULL ANALYZE items");
  await write(`SELECT pg_replication_origin_create('far'), pg_replication_origin_session_setup('far');
    INSERT INTO items VALUES (4)`);
  expect(items.size).toBe(4);
  expect(states).toEqual(["live"]);
});

test.each(["UPDATE items SET name = 'x' WHERE id = 3", "INSERT INTO items VALUES (1, 'again')"])(
  "mends what the publication missed, when a change shows it: %s",
  async (change) => {
    const database = await createDatabase(ITEMS);
    const { items, write } = await database.followItems();
    await write("ALTER PUBLICATION app DROP TABLE items");
    await write("UPDATE items SET id = id + 2");
    await write("ALTER PUBLICATION app ADD TABLE items");
    expect([...items.keys()]).toEqual([1, 2]);
    await write(change);
    expect(new Map(items)).toEqual(await database.select("items"));
  },
);

test("does not take a table for empty when it is rewritten as the snapshot begins", async () => {
  const database = await createDatabase(ITEMS);
  const proxy = await startProxy(database);
  const blocker = await database.connect();
  await blocker.query("BEGIN; SELECT pg_current_xact_id()");
  const items = new HashTable();
  const sizes = watch(() => items.size);
  const starting = database.replicate({ items }, { connection: proxy.url });
  await database.untilBlocked();

  // The slot is made, but the replica does not hear of it before the table has new files.
  const resume = proxy.pause();
  await blocker.query("COMMIT");
  await expect.poll(async () => (await database.slots())[0].confirmed_flush_lsn).not.toBe(null);
  await database.query("ALTER TABLE items ALTER name TYPE text USING upper(name)");
  resume();
  await starting;
  expect(sizes).toEqual([0, 2]);
  expect(items.get(1).name).toBe("ONE");
});

test("follows a partitioned table through its root, whatever its partitions' layouts", async () => {
  const database = await createDatabase(`
    CREATE TABLE items (id int PRIMARY KEY, name text) PARTITION BY RANGE (id);
    CREATE TABLE low PARTITION OF items FOR VALUES FROM (0) TO (10);
    CREATE TABLE high (name text, id int NOT NULL);
    ALTER TABLE items ATTACH PARTITION high FOR VALUES FROM (10) TO (99);
    ALTER TABLE high REPLICA IDENTITY FULL;
    INSERT INTO items VALUES (1, ${LARGE_TEXT}), (12, 'high');
    CREATE PUBLICATION app FOR TABLE items WITH (publish_via_partition_root = true)`);
  const { items, states, write } = await database.followItems();
  expect(items.size).toBe(2);
  await write("UPDATE items SET id = id + 10; INSERT INTO low VALUES (2, 'low')");
  expect(new Map(items)).toEqual(await database.select("items"));
  await write("TRUNCATE items");
  expect(items.size).toBe(0);
  expect(states).toEqual(["live"]);
});

test("holds to the row filter and column list of a partitioned table, in a new partition too", async () => {
  const database = await createDatabase(`
    CREATE TABLE items (id int PRIMARY KEY, secret text) PARTITION BY RANGE (id);
    CREATE TABLE low PARTITION OF items FOR VALUES FROM (0) TO (10);
    INSERT INTO items VALUES (1, 's'), (2, 's');
    CREATE PUBLICATION app FOR TABLE items (id) WHERE (id % 2 = 0)
      WITH (publish_via_partition_root = true)`);
  const { items, states, write } = await database.followItems();
  expect([...items.values()]).toStrictEqual([{ id: 2 }]);
  await write(`CREATE TABLE high PARTITION OF items FOR VALUES FROM (10) TO (99);
    UPDATE items SET id = id + 11`);
  expect([...items.values()]).toStrictEqual([{ id: 12 }]);
  expect(states).toEqual(["live"]);
});

test("leaves out the rows of a table that inherits from the one it follows", async () => {
  const database = await createDatabase(`${ITEMS}
    CREATE TABLE heirs (PRIMARY KEY (id)) INHERITS (items); INSERT INTO heirs VALUES (1, 'heir');
    ALTER PUBLICATION app ADD TABLE heirs`);
  const { items, write } = await database.followItems();
  await write("UPDATE items SET name = name || '!'");
  expect(new Map(items)).toEqual(await database.select("ONLY items"));
});

test.each(["ALL TABLES", "TABLES IN SCHEMA public"])(
  "follows a publication for %s",
  async (all) => {
    const database = await createDatabase(ITEMS.replace("FOR TABLE items", `FOR ${all}`));
    const { items, write } = await database.followItems();
    await write("DELETE FROM items WHERE id = 1");
    expect([...items.keys()]).toEqual([2]);
  },
);
