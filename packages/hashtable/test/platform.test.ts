import { inspect } from "node:util";
import * as hashtable from "@tendril/hashtable";
import { expect, test } from "vitest";
import { reactive, ref } from "vue";
import { fail } from "#testing/failure";
import { watch } from "#testing/watch";
import { tableOf } from "./support/rows.js";

const { byValue, count, filter, groupBy, HashSet, HashTable, sortBy, summarize, TypedMap, token } =
  hashtable;

test("exports the documented names and no others", () => {
  expect(Object.keys(hashtable).sort().join(" ")).toBe(
    "CacheTable HashSet HashTable TypedMap aggregate between byFields byIdentity byValue count except failedRows filter flatMap flatten groupBy hashOf ignoreCase indexBy intersect join leftJoin mapValues max mean min optimistic sortBy sum summarize take token union",
  );
});

const table = tableOf({ a: 2, b: 1 });

test.each([
  ["HashTable [ [ 'a', 2 ], [ 'b', 1 ] ]", '[["a",2],["b",1]]', table],
  ["HashSet [ [ 1 ] ]", "[[1]]", new HashSet([[1]], { keys: byValue })],
  ["TypedMap [ [ 'speed', 3 ] ]", '[["speed",3]]', new TypedMap().set(token("speed"), 3)],
  ["Token 'speed'", '"speed"', token("speed")],
  ["View [ [ 'a', 2 ] ]", '[["a",2]]', filter(table, (value) => value > 1)],
  ["SortedView [ [ 'b', 1 ], [ 'a', 2 ] ]", '[["b",1],["a",2]]', sortBy(table, (value) => value)],
  ["Group [ [ 'b', 1 ] ]", '[["b",1]]', groupBy(table, (value) => value).get(1)],
  ["Summary { rows: 2 }", '{"rows":2}', summarize(table, { rows: count() })],
])("console.log shows %s, and JSON.stringify %s", (text, json, structure) => {
  expect([inspect(structure), JSON.stringify(structure)]).toEqual([text, json]);
});

test("console.log shows a view's error, and a table that holds itself", () => {
  expect(inspect(filter(table, () => fail("broken")))).toBe("View <Error: broken>");
  const loop = new HashTable();
  expect(inspect(loop.set(1, loop))).toBe("HashTable [ [ 1, [Circular HashTable] ] ]");
});

test("console.log shows what an iterator has left, as it does a Map's, and does not move it", () => {
  const map = new Map(Array.from({ length: 70 }, (_, key) => [key, key + 1]));
  const rows = new HashTable(map);
  for (const source of [rows, filter(rows, Boolean), sortBy(rows, Number)]) {
    const [ours, theirs] = [source.values(), map.values()];
    for (let step = 0; step < 72; step++)
      expect([inspect(ours), ours.next()]).toEqual([inspect(theirs), theirs.next()]);
  }
});

test("JSON.stringify subscribes, and console.log does not", () => {
  const rows = tableOf({});
  const [saved, logged] = [watch(() => JSON.stringify(rows)), watch(() => inspect(rows))];
  rows.set("a", 1);
  expect([saved, logged]).toEqual([["[]", '[["a",1]]'], ["HashTable []"]]);
});

test("every structure keeps working inside Vue's reactive() and ref()", () => {
  const rows = new HashTable(null, { keys: byValue });
  const state = reactive({
    rows,
    set: new HashSet(),
    typed: new TypedMap(),
    speed: token("speed"),
    key: [1, { x: 2 }],
    groups: groupBy(rows, (value) => value),
    sorted: sortBy(rows, (value) => value),
    summary: summarize(rows, { rows: count() }),
  });
  const seen = watch(() => [state.sorted.at(0), state.summary.get().rows]);
  state.rows.set(state.key, "b");
  ref(rows).value.set([2], "a");
  expect(seen.at(-1)).toEqual(["a", 2]);
  expect(state.groups.get("b").get([1, { x: 2 }])).toBe("b");
  expect([...filter(state.rows, (value) => value === "a")]).toEqual([[[2], "a"]]);
  expect(state.set.add(1).union(state.set).size).toBe(1);
  expect(state.typed.set(state.speed, 3).get(state.speed)).toBe(3);
});
