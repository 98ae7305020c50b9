import { computed } from "@tendril/core";
import { filter, HashTable } from "@tendril/hashtable";
import { persist } from "@tendril/persist";
import { indexedDbStore } from "@tendril/persist/indexeddb";
import { sqliteStore } from "@tendril/persist/sqlite";
import { expect, test } from "vitest";
import { SqliteDisk } from "./support/disks.js";

const table = new HashTable();
const kinds = "must be a HashTable, a HashSet, a Writable or { table, encode, decode }";

test.each([
  [table, {}, TypeError, "sources must be an object that names each source, such as { tasks }"],
  [null, {}, TypeError, "sources must be an object"],
  [{ a: undefined }, {}, TypeError, `source "a" ${kinds}, got undefined`],
  [{ a: () => {} }, {}, TypeError, `source "a" ${kinds}, got a function`],
  [{ a: new Map() }, {}, TypeError, `source "a" ${kinds}, got a Map`],
  [{ a: filter(table, Boolean) }, {}, TypeError, `source "a" ${kinds}, got a View`],
  [{ a: computed(() => 1) }, {}, TypeError, `source "a" ${kinds}, got a Computed`],
  [{ a: { table, encode: String } }, {}, TypeError, 'decode of source "a" must be a function'],
  [{ "\ud800": table }, {}, TypeError, "a source's name must be well-formed text"],
  [{ a: table, b: table }, {}, TypeError, '"a" and "b" are the same source. Give it one name'],
  [{ a: table, b: { table, encode: String, decode: String } }, {}, TypeError, "the same source"],
  [{ table }, { version: Infinity }, RangeError, "version must be a positive integer"],
  [{ table }, null, TypeError, "options must be an object, got null"],
  [{ table }, { version: 0 }, RangeError, "version must be a positive integer, got 0"],
  [{ table }, { version: 1.5 }, RangeError, "version must be a positive integer, got 1.5"],
  [{ table }, { version: "2" }, TypeError, 'version must be a positive integer, got "2"'],
  [{ table }, { migrate: 1n }, TypeError, "migrate must be a function, got 1n"],
  [{ table }, { onError: "x".repeat(200) }, TypeError, `got "${"x".repeat(60)}…`],
])("persist refuses a bad argument before it opens the store: %#", async (...row) => {
  const [sources, options, Kind, message] = row;
  const disk = new SqliteDisk();
  const error = await persist(sources, disk.store(), options).catch((error) => error);
  expect(error).toBeInstanceOf(Kind);
  expect(error.message).toContain(message);
  expect(disk.calls).toEqual([]);
});

test("a store must come from one of the two functions, which check what they are given", async () => {
  await expect(persist({ table }, "planner")).rejects.toThrow(
    'persist: store must be from indexedDbStore or sqliteStore, got "planner"',
  );
  expect(() => indexedDbStore()).toThrow("indexedDbStore: name must be a string, got undefined");
  expect(() => sqliteStore("planner.db")).toThrow(
    'sqliteStore: database must be an open database of better-sqlite3 or node:sqlite, got "planner.db"',
  );
});
