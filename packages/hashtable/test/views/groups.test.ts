import { batch } from "@tendril/core";
import {
  aggregate,
  byValue,
  count,
  filter,
  groupBy,
  mapValues,
  max,
  sortBy,
  sum,
  summarize,
} from "@tendril/hashtable";
import { describe, expect, test } from "vitest";
import { abandon, fail } from "#testing/failure";
import { watch } from "#testing/watch";
import { listen } from "../support/listen.js";
import { contents, counted, numbered, order, tableOf } from "../support/rows.js";

const same = (value) => value;
const tens = (value) => (value === 13 ? fail("unlucky") : Math.floor(value / 10));

describe.each([
  ["groupBy", (table, keyOf, options) => groupBy(table, keyOf, options)],
  ["aggregate", (table, keyOf, options) => aggregate(table, keyOf, { size: count() }, options)],
])("%s", (_name, make) => {
  test("has a group only while it has rows", () => {
    const table = tableOf({ a: 1, b: 2 });
    const view = make(table, tens);
    const seen = watch(() => order(view));
    table.set("a", 11).set("b", 12).clear();
    expect(seen).toEqual(["0", "01", "1", ""]);
  });

  test('makes five groups of null, undefined, 0, "" and NaN', () => {
    const keys = [null, undefined, 0, "", Number.NaN];
    const table = numbered(10, (index) => keys[index % 5]).set(2, -0);
    expect([...make(table, same)].map(([key, { size }]) => [key, size])).toEqual(
      keys.map((key) => [key, 2]),
    );
  });

  test("compares group keys by the keys option", () => {
    const view = make(numbered(4), (value) => [value % 2], { keys: byValue });
    expect([view.size, view.get([1]).size]).toEqual([2, 2]);
  });

  test("keeps the same value for a group that one batch empties and fills", () => {
    const table = tableOf({ a: 1 });
    const view = make(table, tens);
    const [before, lists] = [view.get(0), listen(view)];
    batch(() => table.delete("a") && table.set("b", 2));
    expect(view.get(0)).toBe(before);
    expect(lists).toEqual([]);
  });
});

describe("groupBy", () => {
  test("reports only groups that come and go, and each group its own rows", () => {
    const table = tableOf({ a: 1, b: 2, c: 11, d: 21 });
    const view = groupBy(table, tens);
    const [outer, ...inner] = [view, ...view.values()].map(listen);
    table.set("a", 12);
    expect([outer, ...inner]).toEqual([
      [],
      [[{ type: "delete", key: "a", previous: 1 }]],
      [[{ type: "add", key: "a", value: 12 }]],
      [],
    ]);
  });

  test("gives groups that are read-only, and current inside a batch", () => {
    const table = tableOf({ a: 1 });
    const group = groupBy(table, tens).get(0);
    batch(() => expect(table.set("b", 2) && order(group)).toBe("ab"));
    expect([group.set, group.stop]).toEqual([undefined, undefined]);
  });

  test("leaves a group that has gone empty, and makes a new one for the same key", () => {
    const table = tableOf({ a: 1 });
    const view = groupBy(table, tens);
    const old = view.get(0);
    const below = filter(old, () => true);
    table.set("a", 11).set("a", 1);
    expect([old.size, below.size, view.get(0).size]).toEqual([0, 0, 1]);
  });

  test("throws its error from its groups and their views, while they exist", () => {
    const table = tableOf({ a: 1, b: 21 });
    const [first, second] = groupBy(table, tens).values();
    const below = filter(first, () => true);
    table.set("c", 13);
    for (const failed of [first, second, below]) expect(() => failed.size).toThrow("unlucky");
    abandon(() => expect(table.delete("a") && below.size).toBe(0));
    expect(() => below.size).toThrow("unlucky");
    table.delete("b");
    expect(second.size).toBe(0);
    table.set("c", 3);
    expect(order(below)).toBe("ac");
  });

  test("keeps the top three of each group at the cost of one row", () => {
    const table = numbered(1000);
    const score = counted(same);
    const rank = counted((group) => sortBy(group, score, { descending: true, limit: 3 }));
    const best = mapValues(
      groupBy(table, (value) => value % 2),
      rank,
    );
    const [even, odd] = [0, 1].map((key) => watch(() => best.get(key).toArray().join()));
    table.set(0, 2000).set(2, 4);
    expect([even, odd]).toEqual([["998,996,994", "2000,998,996"], ["999,997,995"]]);
    expect([rank.calls, score.calls]).toEqual([2, 1002]);
  });
});

describe("aggregate", () => {
  test("replaces a record only when a result in it changes", () => {
    const table = tableOf({ a: 1, b: 5, c: 11 });
    const view = aggregate(table, tens, { rows: count(), most: max(same) });
    const [before, lists] = [view.get(0), listen(view)];
    table.set("a", 2);
    expect(view.get(0)).toBe(before);
    table.set("a", 6);
    expect(lists).toEqual([
      [{ type: "update", key: 0, value: { rows: 2, most: 6 }, previous: { rows: 2, most: 5 } }],
    ]);
  });

  test("takes no reducers, or one under any name", () => {
    expect(contents(aggregate(numbered(2), tens, {}))).toEqual({ 0: {} });
    const record = aggregate(numbered(2), tens, { ["__proto__"]: count() }).get(0);
    expect(Object.entries(record)).toEqual([["__proto__", 2]]);
  });
});

describe("summarize", () => {
  test("is a Readable whose readers wake when a result changes", () => {
    const table = tableOf({ a: 1, b: 2 });
    const select = counted(same);
    const summary = summarize(table, { total: sum(select) });
    const [heard, peeked] = [[], watch(() => summary.peek())];
    summary.subscribe(({ total }) => heard.push(total));
    batch(() => table.set("a", 2).set("b", 1));
    table.set("a", 5).clear();
    expect([heard, peeked.length, select.calls]).toEqual([[3, 6, 0], 1, 5]);
  });

  test.each(["stop", Symbol.dispose])("keeps its last record after %s", (method) => {
    const table = numbered(2);
    const summary = summarize(table, { rows: count() });
    summary[method]();
    table.clear();
    expect(summary.get()).toEqual({ rows: 2 });
  });

  test("goes on after the transaction that made it has failed", () => {
    const table = numbered(0);
    let summary;
    abandon(() => {
      summary = summarize(table.set(1, 1), { rows: count() });
    });
    expect(summary.get()).toEqual({ rows: 0 });
  });
});
