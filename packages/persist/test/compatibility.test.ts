import { signal } from "@tendril/core";
import { byValue, HashSet, HashTable } from "@tendril/hashtable";
import { openDB } from "idb";
import { expect, test } from "vitest";
import { IndexedDbDisk, SqliteDisk } from "./support/disks.js";

// Users have stores like these. A later format adds samples of its own, and these must still load.
const HEAD =
  '{"format":1,"version":3,"sources":[["rows","table"],["picked","set"],["theme","value"]]}';
const ROWS = [
  ["rows", "2", '{"title":"Pack","tags":["a"],"done":null}'],
  [
    "rows",
    '"1"',
    '#{"json":[null,"NaN","-Infinity","-0","1970-01-01T00:00:00.000Z",[[1,["2"]]]],"meta":{"values":{"0":["undefined"],"1":["number"],"2":["number"],"3":["number"],"4":["Date"],"5":["map",{"0.1":["set",{"0":["bigint"]}]}]},"v":1}}',
  ],
  [
    "rows",
    '#{"json":"1","meta":{"values":["bigint"],"v":1}}',
    '#{"json":["Int16Array","AQD+/w=="],"meta":{"values":[["custom","bytes"]],"v":1}}',
  ],
  ["rows", '[1,{"a":2}]', '#{"json":{"~":null,"~prototype":1,"~~":2}}'],
  ["picked", "7", "true"],
  ["theme", '"value"', '"dark"'],
];

const contents = () => ({
  rows: new HashTable(
    [
      [2, { title: "Pack", tags: ["a"], done: null }],
      ["1", [undefined, NaN, -Infinity, -0, new Date(0), new Map([[1, new Set([2n])]])]],
      [1n, Int16Array.of(1, -2)],
      [[1, { a: 2 }], Object.assign(Object.create(null), { prototype: 1, "~": 2 })],
    ],
    { keys: byValue },
  ),
  picked: new HashSet([7]),
  theme: signal("dark"),
});

function sqliteSample() {
  const disk = new SqliteDisk();
  disk.database.exec(`
    CREATE TABLE tendril_head (id INTEGER PRIMARY KEY, head TEXT NOT NULL);
    CREATE TABLE tendril_rows (id INTEGER PRIMARY KEY, source TEXT NOT NULL, key TEXT NOT NULL, value TEXT NOT NULL);
    CREATE UNIQUE INDEX tendril_rows_by_key ON tendril_rows (source, key);
    CREATE INDEX tendril_rows_in_order ON tendril_rows (source);
    INSERT INTO tendril_head VALUES (1, '${HEAD}');
    INSERT INTO tendril_rows VALUES ${ROWS.map((row, id) => `(${id + 1}, '${row.join("', '")}')`)};
  `);
  return disk;
}

async function indexedDbSample() {
  const disk = new IndexedDbDisk();
  const database = await openDB(disk.name, 1, {
    upgrade(created) {
      const state = { head: HEAD, id: "k3x9", revision: 2, nextPosition: 6 };
      created.createObjectStore("head").put(state, "head");
      created.createObjectStore("log").put([["picked", "7"]], 2);
      const rows = created.createObjectStore("rows", { keyPath: ["source", "key"] });
      for (const [position, [source, key, value]] of ROWS.entries()) {
        rows.put({ source, key, value, position });
      }
    },
  });
  database.close();
  return disk;
}

test.each([
  ["SQLite", sqliteSample, SqliteDisk],
  ["IndexedDB", indexedDbSample, IndexedDbDisk],
])("format 1 of %s loads, takes changes, and is what is written", async (_name, sample, Disk) => {
  const stored = await sample();
  const fresh = new Disk();
  await fresh.visit(contents(), { version: 3 });
  expect(await fresh.dump()).toEqual(await stored.dump());

  const rows = new HashTable(null, { keys: byValue });
  const [picked, theme] = [new HashSet(), signal("")];
  const saved = await stored.persist({ rows, picked, theme }, { version: 3 });
  expect([[...rows], [...picked], theme.get()]).toStrictEqual([[...contents().rows], [7], "dark"]);
  rows.set(3, 3).set(2, 2).delete(1n);
  await saved.flush();
  const keys = (await stored.rows()).filter(([source]) => source === "rows").map((row) => row[1]);
  expect(keys).toEqual(["2", '"1"', '[1,{"a":2}]', "3"]);
});

test("each entry exports what the manual names", async () => {
  expect(Object.keys(await import("@tendril/persist"))).toEqual(["persist"]);
  expect(Object.keys(await import("@tendril/persist/indexeddb"))).toEqual(["indexedDbStore"]);
  expect(Object.keys(await import("@tendril/persist/sqlite"))).toEqual(["sqliteStore"]);
});
