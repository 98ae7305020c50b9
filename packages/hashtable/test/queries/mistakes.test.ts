import { signal } from "@tendril/core";
import {
  aggregate,
  between,
  byFields,
  byIdentity,
  byValue,
  count,
  failedRows,
  filter,
  flatMap,
  flatten,
  groupBy,
  HashTable,
  ignoreCase,
  indexBy,
  intersect,
  join,
  leftJoin,
  mapValues,
  sortBy,
  sum,
  take,
  union,
} from "@tendril/hashtable";
import { Temporal } from "temporal-polyfill";
import { describe, expect, test } from "vitest";
import { abandon, fail } from "#testing/failure";
import { watch } from "#testing/watch";
import { contents, numbered, tableOf } from "../support/rows.js";
import { warnings } from "../support/warnings.js";

const same = (value) => value;

describe.each([null, undefined])("a join's right key of %s", (none) => {
  const byLength = { hash: (key) => key.length, equals: (a, b) => a.length === b.length };

  test.each([
    ["no strategy", undefined, "ann"],
    ["ignoreCase", ignoreCase, "ann"],
    ["byFields", byFields("id"), { id: 1 }],
    ["byValue", byValue, [1]],
    ["a strategy that would throw", byLength, "ann"],
  ])("finds no row under %s", (_name, keys, key) => {
    const [pets, owners] = [
      tableOf({ rex: key, stray: none }),
      new HashTable([[key, "Ann"]], { keys }),
    ];
    const [inner, outer] = [join(pets, owners, same), leftJoin(pets, owners, same)];
    expect(contents(inner)).toEqual({ rex: [key, "Ann"] });
    expect(contents(outer)).toEqual({ rex: [key, "Ann"], stray: [none, undefined] });
    pets.set("rex", none).set("stray", key);
    owners.set(key, "Anne");
    expect(contents(inner)).toEqual({ stray: [key, "Anne"] });
    expect(outer.get("rex")).toEqual([none, undefined]);
  });

  test.each([
    ["no strategy", undefined],
    ["byValue", byValue],
  ])("finds the row with that key under %s, while there is one", (_name, keys) => {
    const owners = new HashTable([[none === null ? undefined : null, "the other"]], { keys });
    const view = leftJoin(tableOf({ stray: none }), owners, same);
    const seen = watch(() => view.get("stray")[1]);
    owners.set(none, "shelter").delete(none);
    expect(seen).toEqual([undefined, "shelter", undefined]);
  });
});

test("any other key that the right strategy refuses is still an error", () => {
  const view = leftJoin(tableOf({ rex: 5 }), tableOf({}, { keys: ignoreCase }), same);
  expect(() => view.size).toThrow("ignoreCase: a key must be a string");
});

describe.each([
  ["groupBy", groupBy],
  ["indexBy", indexBy],
  ["aggregate", (table, keyOf, options) => aggregate(table, keyOf, { rows: count() }, options)],
  [
    "flatMap",
    (table, keyOf, options) => flatMap(table, (value) => [[keyOf(value), value]], options),
  ],
])("%s with no keys option", (name, make) => {
  describe.each([
    ["a Date", () => new Date(0)],
    ["an array", () => [1]],
    ["a Temporal value", () => new Temporal.PlainDate(2024, 1, 1)],
  ])("given %s as a key", (_kind, keyOf) => {
    test("warns once, and names keys: byValue", () => {
      const [printed, table] = [warnings(), numbered(3)];
      const view = make(table, keyOf, { name: "days" });
      table.set(3, 3);
      expect(view.size).toBe(4);
      expect(printed).toEqual([expect.stringMatching(`${name} "days".*keys: byValue`)]);
    });

    test("does not warn under byValue, or under byIdentity, which keeps the keys apart", () => {
      const printed = warnings();
      const sizes = [byValue, byIdentity].map((keys) => make(numbered(3), keyOf, { keys }).size);
      expect([sizes, printed]).toEqual([[1, 3], []]);
    });
  });

  test("warns at the first such key, and not for primitives or other objects", () => {
    const [printed, table] = [warnings(), tableOf({ a: 1, b: null, c: {}, d: new Map() })];
    make(table, same);
    expect(printed).toEqual([]);
    table.set("e", [1]);
    expect(printed).toHaveLength(1);
  });
});

test("flatten warns of such keys too, and a view that keeps its source's keys does not", () => {
  const [printed, table] = [warnings(), new HashTable([[[1], 1]], { keys: byValue })];
  for (const view of [
    filter(table, same),
    sortBy(table, same),
    take(table, { limit: 1 }),
    union([table]),
    groupBy(table, same),
  ])
    expect(view.size).toBe(1);
  expect(printed).toEqual([]);
  flatten(tableOf({ table }));
  expect(printed).toEqual([expect.stringMatching("flatten.*keys: byValue")]);
});

describe("failedRows", () => {
  const picky = (value) => (value < 0 ? fail(`bad ${value}`) : value);
  const row = (view, key, message) => ({ view, key, error: new Error(message) });
  const listed = (view) =>
    failedRows(view).toSorted((a, b) => `${a.key}`.localeCompare(`${b.key}`));

  test("lists each failing row, with its view's label and the very error", () => {
    const table = tableOf({ a: 1, b: -1, c: -2 });
    const parsed = mapValues(table, picky, { name: "parsed" });
    expect(listed(parsed)).toEqual([
      row('mapValues "parsed"', "b", "bad -1"),
      row('mapValues "parsed"', "c", "bad -2"),
    ]);
    const thrown = { reason: "not an Error" };
    const [only] = failedRows(filter(tableOf({ a: 1 }), () => fail(thrown)));
    expect([only.view, only.key]).toEqual(["filter", "a"]);
    expect(only.error).toBe(thrown);
  });

  test("is empty for a view that is well, and for a table", () => {
    expect([failedRows(mapValues(numbered(3), picky)), failedRows(numbered(3))]).toEqual([[], []]);
  });

  test.each([
    ["filter", (source) => filter(source, same)],
    ["a range", (source) => between(sortBy(source, same), { from: 0 })],
    ["take", (source) => take(source, { limit: 1 })],
    ["aggregate", (source) => aggregate(source, same, { total: sum(same) })],
    ["a group", (source) => groupBy(source, () => 0).get(0)],
    ["a join's right side", (source) => join(numbered(2), source, () => "a")],
    ["an other of intersect", (source) => intersect(tableOf({ a: 1 }), source)],
    ["two paths to one view", (source) => union([filter(source, same), source])],
    ["an inner view of flatten", (source) => flatten(tableOf({ inner: source }))],
  ])("finds the row once, under %s", (_name, make) => {
    const table = tableOf({ a: 1, b: 2 });
    const top = make(mapValues(table, picky, { name: "parsed" }));
    const seen = watch(() => failedRows(top));
    table.set("b", -1).set("b", 2);
    expect(seen).toEqual([[], [row('mapValues "parsed"', "b", "bad -1")], []]);
  });

  test("lists the rows of several views at once", () => {
    const [left, right] = [tableOf({ a: -1 }), tableOf({ b: -2 })];
    const view = union([filter(left, picky), sortBy(right, picky)]);
    expect(listed(view)).toEqual([row("filter", "a", "bad -1"), row("sortBy", "b", "bad -2")]);
  });

  test("wakes its reader as rows fail and are mended, and for nothing else", () => {
    const [table, least] = [tableOf({ a: 1, b: 2, c: 3 }), signal(0)];
    const view = filter(
      mapValues(table, (n) => picky(n - least.get())),
      same,
    );
    const seen = watch(() =>
      listed(view)
        .map(({ key }) => key)
        .join(""),
    );
    table.set("c", 4);
    least.set(2);
    table.set("b", 0).set("c", 5);
    abandon(() => expect(table.set("c", 0) && failedRows(view)).toHaveLength(3));
    table.delete("b");
    table.set("a", 2);
    expect(seen).toEqual(["", "a", "ab", "a", ""]);
  });

  test("gives the latest error of a row that fails again", () => {
    const table = tableOf({ a: -1, b: -2 });
    const view = mapValues(table, picky);
    const seen = watch(() => listed(view).map(({ error }) => error.message));
    table.set("b", -3);
    expect(seen).toEqual([
      ["bad -1", "bad -2"],
      ["bad -1", "bad -3"],
    ]);
  });

  test("refuses what is not a table or a view", () => {
    for (const bad of [new Map(), undefined]) {
      expect(() => failedRows(bad)).toThrow(TypeError);
      expect(() => failedRows(bad)).toThrow(/^failedRows: /);
    }
  });
});
