import { signal } from "@tendril/core";
import { byValue, flatMap, ignoreCase, indexBy } from "@tendril/hashtable";
import { describe, expect, test } from "vitest";
import { fail } from "#testing/failure";
import { watch } from "#testing/watch";
import { listen } from "../support/listen.js";
import { contents, order, tableOf } from "../support/rows.js";

const initial = (name) => name[0];

describe.each([
  ["indexBy", (table, keyOf, options) => indexBy(table, keyOf, options)],
  ["flatMap", (table, keyOf, options) => flatMap(table, (row) => [[keyOf(row), row]], options)],
])("%s", (_name, make) => {
  test("shows the last row to claim a key, and the one before when that leaves", () => {
    const table = tableOf({ 1: "ann", 2: "abe", 3: "amy" });
    const view = make(table, initial);
    const seen = watch(() => view.get("a"));
    table.set("3", "bo").set("3", "al").delete("2");
    table.delete("3");
    table.delete("1");
    expect(seen).toEqual(["amy", "abe", "al", "ann", undefined]);
  });

  test("leaves an updated row in its place among rivals", () => {
    const table = tableOf({ 1: "ann", 2: "abe" });
    const view = make(table, initial);
    const lists = listen(view);
    table.set("1", "anna");
    expect(lists).toEqual([]);
    table.delete("2");
    expect(view.get("a")).toBe("anna");
  });

  test("compares its keys by the keys option", () => {
    const view = make(tableOf({ 1: "Ann", 2: "abe" }), initial, { keys: ignoreCase });
    expect([order(view), view.get("a")]).toEqual(["A", "abe"]);
  });

  test("makes an error from the strategy the row's error", () => {
    const cyclic = [];
    cyclic.push(cyclic);
    const table = tableOf({ 1: [1] });
    const view = make(table, (row) => row, { keys: byValue });
    table.set("1", cyclic).set("2", [2]);
    expect(() => view.size).toThrow(RangeError);
    table.delete("1");
    expect([...view.keys()]).toEqual([[2]]);
  });
});

describe("flatMap", () => {
  const letters = (word) => [...word].map((letter, index) => [letter, index]);

  test("gives any number of entries, and announces only those that differ", () => {
    const table = tableOf({ 1: "abc", 2: "" });
    const lists = listen(flatMap(table, letters));
    table.set("1", "adc");
    expect(new Set(lists.flat())).toEqual(
      new Set([
        { type: "add", key: "d", value: 1 },
        { type: "delete", key: "b", previous: 1 },
      ]),
    );
  });

  test("shows the last value of a key that one row gives twice, and removes it once", () => {
    const table = tableOf({ 1: "xa", 2: "aba" });
    const view = flatMap(table, letters);
    expect(view.get("a")).toBe(2);
    table.delete("2");
    expect(contents(view)).toEqual({ x: 0, a: 1 });
  });

  test("tracks what a generator reads, and shows nothing of one that threw", () => {
    const suffix = signal("!");
    const view = flatMap(tableOf({ 1: "a" }), function* (word) {
      yield [word + suffix.get(), undefined];
      if (suffix.get() === "?") fail("half-way");
    });
    suffix.set("?");
    expect(() => view.size).toThrow("half-way");
    suffix.set(".");
    expect([...view]).toEqual([["a.", undefined]]);
  });

  test.each([
    [undefined, "flatMap: entries must be iterable, got undefined"],
    [["a", 1], 'flatMap: an entry must be a [key, value] pair, got "a"'],
  ])("makes a result of %j the row's TypeError", (result, message) => {
    const view = flatMap(tableOf({ a: 1 }), () => result);
    expect(() => view.size).toThrow(new TypeError(message));
  });
});
