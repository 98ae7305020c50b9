import { batch } from "@tendril/core";
import {
  flatten,
  groupBy,
  HashSet,
  HashTable,
  ignoreCase,
  mapValues,
  sortBy,
  union,
} from "@tendril/hashtable";
import { describe, expect, test } from "vitest";
import { abandon, fail } from "#testing/failure";
import { range } from "#testing/range";
import { watch } from "#testing/watch";
import { listen } from "../support/listen.js";
import { contents, counted, tableOf } from "../support/rows.js";

test("has the rows of every inner table, as they and the tables come and go", () => {
  const [first, second] = [tableOf({ a: 1, b: 2 }), tableOf({ c: 3 })];
  const outer = tableOf({ first, second });
  const view = flatten(outer);
  expect([...view]).toEqual([
    ["a", 1],
    ["b", 2],
    ["c", 3],
  ]);
  first.set("a", 10).set("d", 4).delete("b");
  expect(contents(view)).toEqual({ a: 10, c: 3, d: 4 });
  outer.set("second", tableOf({ e: 5 })).delete("first");
  first.set("z", 0);
  second.set("z", 0);
  expect(contents(view)).toEqual({ e: 5 });
});

test("gives the best two of each team", () => {
  const player = (team, rank) => ({ team, rank });
  const players = tableOf({ a: player(1, 3), b: player(1, 1), c: player(1, 2), d: player(2, 9) });
  const best = flatten(
    mapValues(
      groupBy(players, (p) => p.team),
      (team) => sortBy(team, (p) => p.rank, { limit: 2 }),
    ),
  );
  const seen = watch(() => [...best.keys()].sort().join(""));
  players.set("a", player(1, 0)).set("b", player(3, 1)).delete("d");
  expect(seen).toEqual(["bcd", "abd", "abcd", "abc"]);
});

test("reports a row that passes from one group to another as one update", () => {
  const table = tableOf({ a: 1, b: 2, c: 3 });
  const lists = listen(flatten(groupBy(table, (n) => n % 2)));
  table.set("a", 4).set("c", 6).set("b", 5);
  expect(lists).toEqual([
    [{ type: "update", key: "a", value: 4, previous: 1 }],
    [{ type: "update", key: "c", value: 6, previous: 3 }],
    [{ type: "update", key: "b", value: 5, previous: 2 }],
  ]);
});

test("shows the last row to claim a key, and an updated row keeps its place among its rivals", () => {
  const [first, second, third] = [tableOf({}), tableOf({ a: 2 }), tableOf({ a: 3 })];
  const outer = tableOf({ first, second, third });
  const view = flatten(outer);
  const seen = watch(() => view.get("a"));
  second.set("a", 20);
  first.set("a", 1);
  abandon(() => {
    outer.delete("first");
    third.clear();
    expect(view.get("a")).toBe(20);
  });
  first.delete("a");
  outer.delete("third");
  expect(seen).toEqual([3, 1, 3, 20]);
});

test("keeps a table's rows while any row of the source holds it", () => {
  const inner = tableOf({ a: 1 });
  const outer = tableOf({ once: inner, again: inner });
  const view = flatten(outer);
  outer.delete("again");
  inner.set("b", 2);
  expect(contents(view)).toEqual({ a: 1, b: 2 });
  outer.clear();
  expect(view.size).toBe(0);
});

test("takes a key strategy", () => {
  const outer = tableOf({ first: tableOf({ a: 1 }), second: tableOf({ A: 2 }) });
  const view = flatten(outer, { keys: ignoreCase });
  expect([flatten(outer).size, view.size, view.get("a")]).toEqual([2, 1, 2]);
});

test("follows an inner table again when a failed transaction brings it back", () => {
  const [kept, passing] = [tableOf({ a: 1 }), tableOf({ z: 0 })];
  const outer = tableOf({ kept });
  const view = flatten(outer);
  batch(() => {
    kept.set("b", 2);
    abandon(() => expect(outer.set("kept", passing) && contents(view)).toEqual({ z: 0 }));
  });
  kept.set("c", 3);
  passing.set("y", 0);
  expect(contents(view)).toEqual({ a: 1, b: 2, c: 3 });
});

test.each([[5], [null], [new Map()], [new HashSet()], [[["a", 1]]]])(
  "%o is its row's TypeError",
  (bad) => {
    const outer = tableOf({ good: tableOf({ a: 1 }), bad });
    const view = flatten(outer, { name: "all" });
    expect(() => view.size).toThrow(TypeError);
    expect(() => view.size).toThrow('flatten "all": ');
    outer.set("bad", tableOf({ b: 2 }));
    expect(contents(view)).toEqual({ a: 1, b: 2 });
  },
);

test("has an inner view's error, until that is mended or the view leaves", () => {
  const table = tableOf({ a: 1 });
  const outer = tableOf({ inner: mapValues(table, (n) => n ?? fail("unlucky")) });
  const view = flatten(outer);
  table.set("a", null).set("b", 2);
  expect(() => view.size).toThrow("unlucky");
  table.set("a", 3);
  expect(contents(view)).toEqual({ a: 3, b: 2 });
  table.set("a", null);
  outer.clear();
  expect(view.size).toBe(0);
});

test("a changed inner row costs a few hashes, and an inner table its own rows", () => {
  const keys = { hash: counted((key) => key), equals: Object.is };
  const inner = (start, size) => new HashTable(range(size, (index) => [start + index, 0]));
  const outer = new HashTable(range(50, (index) => [index, inner(index * 100, 100)]));
  const lists = listen(flatten(outer, { keys }));
  const expectCost = (rows, write) => {
    keys.hash.calls = 0;
    write();
    expect(lists.pop()).toHaveLength(rows);
    expect(keys.hash.calls).toBeLessThanOrEqual(4 * rows);
  };
  expectCost(1, () => outer.get(3).set(300, 1));
  expectCost(1, () => outer.get(3).set(-1, 1));
  expectCost(1, () => outer.get(3).delete(301));
  expectCost(10, () => outer.set(50, inner(5000, 10)));
  expectCost(10, () => outer.delete(50));
});

test("refuses a source that is not a table", () => {
  expect(() => flatten([tableOf({})])).toThrow(
    "flatten: source must be a HashTable, a view or a group",
  );
});

describe.each([
  ["flatten", (tables) => flatten(new HashTable(tables.entries()))],
  ["union", union],
])("%s keeps its tables' equals", (_name, gather) => {
  test.each([0, 1])("so a row may be changed in place, beside %i plain tables", (others) => {
    const row = { n: 1 };
    const table = tableOf({ a: row }, { equals: () => false });
    const view = gather([...range(others, () => tableOf({ b: { n: 0 } })), table]);
    const copies = mapValues(view, ({ n }) => n);
    const seen = watch(() => [view.get("a").n, copies.get("a")].join());
    row.n = 2;
    table.set("a", row);
    expect(seen).toEqual(["1,1", "2,2"]);
  });

  test("so an equal value wakes nobody, unless the tables differ in it", () => {
    const equals = (a, b) => a.n === b.n;
    const runsWith = (options) => {
      const tables = [tableOf({ a: { n: 1 } }, { equals }), tableOf({ a: { n: 1 } }, options)];
      const view = gather(tables);
      const seen = watch(() => view.get("a"));
      tables.find((table) => table.get("a") === seen[0]).delete("a");
      return seen.length;
    };
    expect([runsWith({ equals }), runsWith({})]).toEqual([1, 2]);
  });
});
