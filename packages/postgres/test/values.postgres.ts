import { byFields, byValue, HashTable, ignoreCase } from "@tendril/hashtable";
import pg from "pg";
import { expect, test } from "vitest";
import { watch } from "#testing/watch";
import { ITEMS, rejectionOf, useCluster } from "./database.js";

const createDatabase = useCluster();

const VALUES = {
  bool: "true",
  int2: "-32768",
  int8: "9223372036854775807",
  numeric: "1.500",
  float4: "'NaN'",
  float8: "0.1::float8 + 0.2",
  money: "12.5",
  text: String.raw`U&'\FEFFmark \+01F331' || E'\t\n\\N ''"'`,
  varchar: "''",
  "char(5)": "'ab'",
  bytea: String.raw`'\x00ff10'`,
  date: "'2001-02-03'",
  timetz: "'04:05:06+07'",
  timestamp: "'infinity'",
  timestamptz: "'2001-02-03 04:05:06.789123+02'",
  interval: "'1 year 2 days 3.5 seconds'",
  uuid: "'a0eebc99-9c0b-4ef8-bb6d-6bb9bd380a11'",
  json: `'{"a": [1, null]}'`,
  jsonb: "'null'",
  "int[]": "'{{1,NULL},{3,4}}'",
  "text[]": `'{"a,b",NULL,"NULL"}'`,
  inet: "'10.0.0.1'",
  point: "'(1,2)'",
  int4range: "'[1,5)'",
  mood: "'calm'",
  "mood[]": "'{calm}'",
  pair: "(1, 'a b')",
  positive: "5",
  small: "6",
  "positive[]": "'{7}'",
  scores: "'{8}'",
};

test("gives each type as pg does for a SELECT, from the snapshot and the stream alike", async () => {
  const columns = Object.keys(VALUES).map((type) => `"${type}" ${type}`);
  const insert = (id) =>
    `INSERT INTO items VALUES (${id}, ${Object.values(VALUES)}); INSERT INTO items VALUES (-${id});`;
  const database = await createDatabase(`
    CREATE TYPE mood AS ENUM ('calm'); CREATE TYPE pair AS (n int, t text);
    CREATE DOMAIN positive AS int; CREATE DOMAIN small AS positive; CREATE DOMAIN scores AS int[];
    CREATE TABLE items (id positive PRIMARY KEY, ${columns}); ${insert(1)}
    CREATE PUBLICATION app FOR TABLE items`);
  await database.query(`ALTER DATABASE ${database.name} SET timezone = 'Asia/Kathmandu'`);
  const { items, states, write } = await database.followItems();
  await write(insert(2));
  expect(new Map(items)).toStrictEqual(await database.select("items"));
  expect(items.get(2)).toStrictEqual({ ...items.get(1), id: 2 });
  expect(items.get(2)).toMatchObject({ small: 6, text: expect.stringMatching(/^\uFEFFmark 🌱/) });
  expect(Object.getPrototypeOf(items.get(2))).toBe(Object.prototype);
  expect(states).toEqual(["live"]);
});

test("parses keys and values with the connection's types, which do not upset its own queries", async () => {
  const database = await createDatabase(ITEMS);
  const types = { getTypeParser: (type) => (type === 23 ? BigInt : (text) => `<${text}>`) };
  const connection = { connectionString: database.url, types, binary: true };
  const { items, write } = await database.followItems({ connection });
  await write("UPDATE items SET name = 'deux' WHERE id = 2");
  expect([...items]).toEqual([
    [1n, { id: 1n, name: "<one>" }],
    [2n, { id: 2n, name: "<deux>" }],
  ]);
});

test("takes the options of a pool, whose password is hidden", async () => {
  const database = await createDatabase(ITEMS);
  const { hostname: host, port, username: user, password } = new URL(database.url);
  const pool = new pg.Pool({ host, port, user, password, database: database.name });
  const { items } = await database.followItems({ connection: pool.options });
  expect(items.size).toBe(2);
});

test("reads a database of another encoding", async () => {
  const database = await createDatabase("CREATE DATABASE latin ENCODING LATIN1 TEMPLATE template0");
  const connection = database.url.replace(database.name, "latin");
  const client = await database.connect(connection);
  await client.query(ITEMS.replace("one", "é"));
  const { items, replica } = await database.followItems({ connection });
  await client.query("UPDATE items SET name = 'ß' WHERE id = 2");
  await replica.caughtUp();
  expect([...items.values()].map(({ name }) => name)).toEqual(["é", "ß"]);
});

test("takes names exactly, whatever their case or characters", async () => {
  const publication = `A "pub", o'dd\\`;
  const tables = {
    Items: '"Items"',
    items: "items",
    "sales.Orders": 'sales."Orders"',
    "dotted.name": '"dotted.name"',
    "a.b.c.d": '"a.b"."c.d"',
    "public.x\"; DROP 'é\\": `"x""; DROP 'é\\"`,
  };
  const each = (statement) => Object.values(tables).map(statement).join(";");
  const database = await createDatabase(`
    CREATE SCHEMA sales; CREATE SCHEMA "a.b";
    ${each((table) => `CREATE TABLE ${table} (id int PRIMARY KEY, "Se""lect" int, __proto__ json)`)};
    ${each((table, index) => `INSERT INTO ${table} VALUES (1, ${index}, '{"a": 1}')`)};
    CREATE PUBLICATION ${pg.escapeIdentifier(publication)} FOR TABLE ${Object.values(tables)}`);
  const copies = Object.fromEntries(Object.keys(tables).map((name) => [name, new HashTable()]));
  const replica = await database.replicate(copies, { publication });
  const states = watch(() => replica.state);
  await database.query(each((table) => `UPDATE ${table} SET id = 2`));
  await replica.caughtUp();
  expect(Object.values(copies).map((copy) => JSON.stringify(copy))).toEqual(
    [0, 1, 2, 3, 4, 5].map((n) => `[[2,{"id":2,"Se\\"lect":${n},"__proto__":{"a":1}}]]`),
  );
  expect(states).toEqual(["live"]);
});

const GENERATED = `
  CREATE TABLE items (id int PRIMARY KEY, twice int GENERATED ALWAYS AS (id * 2) STORED, name text);
  INSERT INTO items (id) VALUES (1);
  CREATE PUBLICATION app FOR TABLE items`;

test("leaves out a generated column that is not published", async () => {
  const database = await createDatabase(GENERATED);
  const { items, states, write } = await database.followItems();
  await write("INSERT INTO items (id, name) VALUES (2, 'two')");
  expect([...items.values()]).toStrictEqual([
    { id: 1, name: null },
    { id: 2, name: "two" },
  ]);
  expect(states).toEqual(["live"]);
});

test("has a generated column that is published", async ({ skip }) => {
  const database = await createDatabase(GENERATED);
  const [{ server_version_num: version }] = await database.query("SHOW server_version_num");
  skip(version < 180_000, "PostgreSQL 18 is the first that can publish one");
  await database.query(`ALTER PUBLICATION app SET (publish_generated_columns = stored);
    ALTER TABLE items ADD unstored int GENERATED ALWAYS AS (id * 3) VIRTUAL`);
  const { items, states, write } = await database.followItems();
  await write("INSERT INTO items (id) VALUES (2)");
  expect([...items.values()]).toStrictEqual([
    { id: 1, twice: 2, name: null },
    { id: 2, twice: 4, name: null },
  ]);
  expect(states).toEqual(["live"]);
});

test("makes a composite key an array, in the order of the key's columns", async () => {
  const database = await createDatabase(`
    CREATE TABLE items (n int, day date, name text, PRIMARY KEY (day, n) INCLUDE (name));
    INSERT INTO items VALUES (1, '2001-02-03', 'one'), (2, '2001-02-03', 'two');
    CREATE PUBLICATION app FOR TABLE items`);
  const table = new HashTable(null, { keys: byValue });
  const { items, states, write } = await database.followItems({}, table);
  await write("UPDATE items SET n = 3 WHERE n = 1; DELETE FROM items WHERE n = 2");
  const day = new Date(2001, 1, 3);
  expect([...items]).toEqual([[[day, 3], { n: 3, day, name: "one" }]]);
  expect(states).toEqual(["live"]);
});

test.each([
  ["timestamp", ""],
  ["timestamptz", "+00"],
  ["moment", ""],
])("keeps a key of the type %s as text, so that microseconds count", async (type, zone) => {
  const database = await createDatabase(`
    CREATE DOMAIN moment AS timestamp; CREATE TABLE items (id ${type} PRIMARY KEY);
    INSERT INTO items VALUES ('2001-02-03 04:05:06.000001+00');
    CREATE PUBLICATION app FOR TABLE items`);
  const connection = `${database.url}?options=-c timezone=UTC`;
  const { items, write } = await database.followItems({ connection });
  await write("INSERT INTO items VALUES ('2001-02-03 04:05:06.000002+00')");
  expect([...items.keys()]).toEqual([1, 2].map((n) => `2001-02-03 04:05:06.00000${n}${zone}`));
  expect([...items.values()][1].id).toBeInstanceOf(Date);
});

test.each([
  ["a int, b int, PRIMARY KEY (a, b)", undefined],
  ["id date PRIMARY KEY", undefined],
  ["id bytea PRIMARY KEY", undefined],
  ["id int[] PRIMARY KEY", undefined],
  ["id jsonb PRIMARY KEY", undefined],
  ["id interval PRIMARY KEY", byValue],
  ["id int PRIMARY KEY", ignoreCase],
  ["id int PRIMARY KEY", byFields("id")],
])("refuses a table that could not find its keys again, though empty: %s", async (key, keys) => {
  const database = await createDatabase(`
    CREATE TABLE items (${key}); CREATE PUBLICATION app FOR TABLE items`);
  const error = await rejectionOf(database.replicate({ items: new HashTable(null, { keys }) }));
  expect(error).toBeInstanceOf(TypeError);
  expect(error.message).toMatch(/for "items" could not find a key such as .* byValue/s);
  await database.expectNothingLeft();
});

test("judges keys as the connection's types parse them", async () => {
  const database = await createDatabase(`
    CREATE TABLE items (id date PRIMARY KEY); INSERT INTO items VALUES ('2024-05-06');
    CREATE PUBLICATION app FOR TABLE items`);
  const parsing = (parse) => ({
    connection: { connectionString: database.url, types: { getTypeParser: () => parse } },
  });
  const { items } = await database.followItems(parsing(String));
  expect([...items.keys()]).toEqual(["2024-05-06"]);

  // This parser takes no date but the table's own.
  const strict = parsing((text) => ({ day: text.match(/^2024-05-(.*)/)[1] }));
  await expect(database.followItems(strict)).rejects.toThrow("a key such as { day: '06' }");
});

test("follows a key's spelling under ignoreCase, and closes rather than merge two rows", async () => {
  const database = await createDatabase(`
    CREATE TABLE items (id text PRIMARY KEY); INSERT INTO items VALUES ('Ann');
    CREATE PUBLICATION app FOR TABLE items`);
  const table = new HashTable(null, { keys: ignoreCase });
  const { items, replica, write } = await database.followItems({ onError() {} }, table);
  await write("UPDATE items SET id = 'ANN'");
  expect([...items.values()]).toEqual([{ id: "ANN" }]);

  await expect(write("INSERT INTO items VALUES ('ann')")).rejects.toThrow(
    'the row (id)=(ann) of "items" cannot be applied: its HashTable takes that for the same key as (id)=(ANN)',
  );
  expect(replica.state).toBe("closed");
  expect([...items.values()]).toEqual([{ id: "ANN" }]);
});
