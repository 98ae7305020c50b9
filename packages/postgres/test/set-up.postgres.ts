import { inspect } from "node:util";
import { HashTable } from "@tendril/hashtable";
import { expect, test } from "vitest";
import { ITEMS, isolatedDatabase, rejectionOf, useCluster } from "./database.js";

const createDatabase = useCluster();

/** Expects a clean refusal, and gives its error. */
async function refusal(database, cause, { name = "items", connection = database.url } = {}) {
  const table = new HashTable([["mine", 1]]);
  const before = await database.backends();
  const error = await rejectionOf(database.replicate({ [name]: table }, { connection }));
  expect(error.message).toContain(cause);
  expect(inspect(error)).not.toContain(new URL(connection).password);
  expect([...table]).toEqual([["mine", 1]]);
  expect(await database.backends()).toEqual(before);
  return error;
}

/** Expects a refusal, runs the statement that it gives, and expects a replica that works. */
async function expectMendable(database, cause, connection = database.url) {
  const { message } = await refusal(database, cause, { connection });
  const [, statement] = message.split("To mend it, run:\n");
  await database.query(statement);
  if (statement.includes("restart the server")) await database.restart();
  const { items, states, write } = await database.followItems({ connection });
  await write("INSERT INTO items (name) VALUES ('new'); UPDATE items SET name = 'newer'");
  expect([...items.values()].at(-1).name).toBe("newer");
  expect(states).toEqual(["live"]);
}

const TABLE = "CREATE TABLE items (id serial PRIMARY KEY, name text);";
const PARTITIONED = `CREATE TABLE items (id serial PRIMARY KEY, name text) PARTITION BY HASH (id);
  CREATE TABLE part PARTITION OF items FOR VALUES WITH (MODULUS 1, REMAINDER 0);`;
const PUBLISH = "CREATE PUBLICATION app FOR TABLE items";
const VIA_ROOT = `${PUBLISH} WITH (publish_via_partition_root = true)`;

test.each([
  ['there is no publication "app"', TABLE],
  ['there is no publication "app"', PARTITIONED],
  ['"public"."items" is not in the publication "app"', `${TABLE} CREATE PUBLICATION app`],
  ["does not publish update, truncate", `${TABLE} ${PUBLISH} WITH (publish = 'insert, delete')`],
  ["has no primary key", `CREATE TABLE items (id serial, name text); ${PUBLISH}`],
  ["is deferrable", `${TABLE.replace("KEY", "KEY DEFERRABLE")} ${PUBLISH}`],
  ["must be DEFAULT or FULL", `${TABLE} ALTER TABLE items REPLICA IDENTITY NOTHING; ${PUBLISH}`],
  [
    "must be DEFAULT or FULL",
    `${TABLE} ALTER TABLE items REPLICA IDENTITY USING INDEX items_pkey; ${PUBLISH}`,
  ],
  [
    'identity of "public"."part"',
    `${PARTITIONED} ALTER TABLE part REPLICA IDENTITY NOTHING; ${VIA_ROOT}`,
  ],
  ["publishes each partition by itself", `${PARTITIONED} ${PUBLISH}`],
  ['"public"."part" is unlogged', `${PARTITIONED} ALTER TABLE part SET UNLOGGED; ${VIA_ROOT}`],
  ['leaves out "id", of its primary key', `${TABLE} ${PUBLISH} (name)`],
  ['leaves out "id", of its primary key', `${TABLE} ${PUBLISH} (name) WHERE (id > 0)`],
])("rejects with a statement that mends it: %s", async (cause, schema) => {
  await expectMendable(await createDatabase(schema), cause);
});

test("rejects a generated key that is not published, with a statement that mends it", async () => {
  const database = await createDatabase(`
    CREATE TABLE items (n int, id int GENERATED ALWAYS AS (n + 1) STORED PRIMARY KEY);
    INSERT INTO items VALUES (1); ${PUBLISH}`);
  const { message } = await refusal(database, 'leaves out "id"');
  await database.query(message.split("\n")[1]);
  expect([...(await database.followItems()).items.keys()]).toEqual([2]);
});

test.each([
  ["may not replicate", "", "GRANT SELECT ON items TO PUBLIC"],
  ['may not select from "public"."items"', "REPLICATION", ""],
  ["may not select from", "REPLICATION", "GRANT SELECT (id) ON items TO PUBLIC"],
  [
    "may not select from",
    "REPLICATION",
    "GRANT SELECT ON items TO PUBLIC; REVOKE ALL ON SCHEMA public FROM PUBLIC",
  ],
  [
    "row-level security may hide rows",
    "REPLICATION",
    "GRANT SELECT ON items TO PUBLIC; ALTER TABLE items ENABLE ROW LEVEL SECURITY",
  ],
  [
    "may not write the markers",
    "REPLICATION",
    `GRANT SELECT ON items TO PUBLIC; DO $$ BEGIN
      EXECUTE (SELECT format('REVOKE ALL ON FUNCTION %s FROM PUBLIC', string_agg(oid::regprocedure::text, ','))
        FROM pg_proc WHERE proname = 'pg_logical_emit_message');
    END $$`,
  ],
])("rejects a role, with a statement that mends it: %s", async (cause, attributes, grants) => {
  const database = await createDatabase(`${TABLE} ${PUBLISH}`);
  const connection = await database.createRole(`Reader of ${database.name}`, attributes);
  await database.query(grants);
  await expectMendable(database, cause, connection);
});

test("needs no more than the manual's role, though its transactions are read-only", async () => {
  const database = await createDatabase(ITEMS);
  const connection = await database.createRole("follower", "REPLICATION");
  await database.query(`GRANT SELECT ON items TO follower;
    ALTER ROLE follower SET default_transaction_read_only = on;
    ALTER ROLE follower SET default_transaction_isolation = serializable;
    ALTER ROLE follower SET search_path = ''`);
  const { items, states, write } = await database.followItems({ connection });
  await write("DELETE FROM items WHERE id = 1");
  expect([[...items.keys()], states]).toEqual([[2], ["live"]]);
});

test.each([
  ['wal_level must be "logical", got "replica"', { wal_level: "replica" }],
  ["no replication slot is free, of 0", { max_replication_slots: 0 }],
  ["no replication connection is free, of 0", { max_wal_senders: 0 }],
])("rejects a server, with a statement that mends it: %s", async (cause, settings) => {
  await expectMendable(await isolatedDatabase(`${TABLE} ${PUBLISH}`, settings), cause);
});

test("rejects when the last slot is taken, with a statement that mends it", async () => {
  const database = await isolatedDatabase(`${TABLE} ${PUBLISH}`, { max_replication_slots: 1 });
  await database.query("SELECT pg_create_physical_replication_slot('taken')");
  await expectMendable(database, "no replication slot is free, of 1");
});

test("rejects a standby", async () => {
  const database = await isolatedDatabase(ITEMS);
  await database.query(`DO $$ BEGIN
    EXECUTE format('COPY (SELECT) TO %L', current_setting('data_directory') || '/standby.signal');
  END $$`);
  await database.restart();
  await refusal(database, "the server is a standby");
});

test.each(["Items", '"items"', "other.items", "seen"])(
  "says that there is no table %s",
  async (name) => {
    const database = await createDatabase(`${ITEMS} CREATE VIEW seen AS TABLE items`);
    await refusal(database, `has no table "${name}"`, { name });
  },
);

test("rejects a partition that is published through its root", async () => {
  const database = await createDatabase(`${PARTITIONED} ${VIA_ROOT}`);
  await refusal(database, 'as part of "public"."items"', { name: "part" });
});

test("rejects two names for one table", async () => {
  const database = await createDatabase(ITEMS);
  const tables = { items: new HashTable(), "public.items": new HashTable() };
  await expect(database.replicate(tables)).rejects.toThrow('names "public"."items" twice');
});

test("rejects a wrong password, without repeating it", async () => {
  const database = await createDatabase(ITEMS);
  const connection = database.url.replace(/:[\w-]+@/, ":not-the-one@");
  await refusal(database, "password authentication failed", { connection });
});

test("touches no table when only the last one is at fault", async () => {
  const database = await createDatabase(`${ITEMS} CREATE TABLE notes (id int PRIMARY KEY)`);
  const items = new HashTable();
  await expect(database.replicate({ items, notes: new HashTable() })).rejects.toThrow("ADD TABLE");
  expect(items.size).toBe(0);
  await database.expectNothingLeft();
});
