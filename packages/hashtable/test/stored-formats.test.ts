import { byValue, HashSet, HashTable, sortBy } from "@tendril/hashtable";
import { expect, test } from "vitest";

// Users have stored this data. Add cases for a new format, and never change these.
const TABLE = '[[["ORD",1],{"delay":42}],[["SFO",2],null],[["JFK",3],{"delay":0}]]';
const SET = '["b",1,["a",2],null]';
const CHANGES = `[
  { "type": "update", "key": "a", "value": 3, "previous": 1 },
  { "type": "delete", "key": "b", "previous": 2 },
  { "type": "add", "key": "c", "value": 4 }
]`;

test("a stored table opens, and a table or a view stores it alike", () => {
  const table = new HashTable(JSON.parse(TABLE), { keys: byValue });
  expect([table.size, table.get(["ORD", 1])]).toEqual([3, { delay: 42 }]);
  expect(JSON.stringify(table)).toBe(TABLE);
  expect(JSON.stringify(sortBy(table, (_, key) => key[1]))).toBe(TABLE);
  table.clear();
  table.replace(JSON.parse(TABLE));
  expect(JSON.stringify(table)).toBe(TABLE);
});

test("a stored set opens, and is stored alike", () => {
  const set = new HashSet(JSON.parse(SET), { keys: byValue });
  expect([set.size, set.has(["a", 2]), JSON.stringify(set)]).toEqual([4, true, SET]);
});

test("stored changes are applied, and are reported alike", () => {
  const table = new HashTable(Object.entries({ a: 1, b: 2 }));
  const reported = [];
  table.onChange((changes) => reported.push(...changes));
  table.apply(JSON.parse(CHANGES));
  expect(Object.fromEntries(table)).toEqual({ a: 3, c: 4 });
  expect(reported).toStrictEqual(JSON.parse(CHANGES));
});
