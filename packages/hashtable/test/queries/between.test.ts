import { batch, computed, signal } from "@tendril/core";
import {
  between,
  filter,
  HashTable,
  ignoreCase,
  mapValues,
  sortBy,
  take,
} from "@tendril/hashtable";
import { Temporal } from "temporal-polyfill";
import { describe, expect, test } from "vitest";
import { abandon, fail } from "#testing/failure";
import { range } from "#testing/range";
import { watch } from "#testing/watch";
import { listen } from "../support/listen.js";
import { counted, numbered, order, tableOf } from "../support/rows.js";

const same = (value) => value;
const missing = [undefined, null, Number.NaN, new Date(Number.NaN)];
const letters = () => tableOf({ d: 4, b: 2, x: null, a: 1, c: 2, e: 5 });

describe("the rows in range", () => {
  test.each([
    [{ from: 2 }, "bcde", "edbc"],
    [{ to: 4 }, "abc", "bca"],
    [{ through: 4 }, "abcd", "dbca"],
    [{ from: 2, to: 5 }, "bcd", "dbc"],
    [{ from: 2, through: 2 }, "bc", "bc"],
    [{ from: 1.5, through: 4.5 }, "bcd", "dbc"],
    [{ from: 2n, to: 5n }, "bcd", "dbc"],
    [{ from: -Infinity }, "abcde", "edbca"],
    [{ through: Infinity }, "abcde", "edbca"],
    [{}, "abcdex", "edbcax"],
    [{ from: 2, to: 2 }, "", ""],
    [{ from: 4, to: 2 }, "", ""],
    [{ from: 4, through: 2 }, "", ""],
    [{ from: 6 }, "", ""],
  ])("%o gives %j, and %j of a descending source", (bounds, upwards, downwards) => {
    const readables = Object.fromEntries(
      Object.entries(bounds).map(([end, at]) => [end, signal(at)]),
    );
    for (const given of [bounds, readables]) {
      expect(order(between(sortBy(letters(), same), given))).toBe(upwards);
      expect(order(between(sortBy(letters(), same, { descending: true }), given))).toBe(downwards);
    }
  });

  test.each(missing)("a bound of %o is open, and only two open ends admit missing keys", (open) => {
    const sorted = sortBy(letters().set("y", Number.NaN).set("z", undefined), same);
    const [from, to] = [signal(open), signal(open)];
    const view = between(sorted, { from, to });
    const seen = watch(() => order(view));
    from.set(4);
    to.set(5);
    from.set(open);
    to.set(open);
    expect(seen).toEqual(["abcdexyz", "de", "d", "abcd", "abcdexyz"]);
    expect(order(between(sorted, { from: open, through: 2 }))).toBe("abc");
  });

  test("is a sorted view, with positions of its own", () => {
    const from = signal(2);
    const view = between(sortBy(letters(), same), { from, to: 5 });
    expect([view.size, view.at(0), view.at(-1), view.at(3)]).toEqual([3, 2, 4, undefined]);
    expect([..."abdex"].map((key) => view.indexOf(key))).toEqual([-1, 0, 2, -1, -1]);
    expect([view.get("a"), view.has("e"), view.get("d")]).toEqual([undefined, false, 4]);
    expect(view.toArray()).toBe(view.toArray());
    const [places, lasts] = [watch(() => view.indexOf("d")), watch(() => view.at(-1))];
    from.set(1);
    expect([places, lasts, view.toArray()]).toEqual([[2, 3], [4], [1, 2, 2, 4]]);
  });

  test("follows rows that enter, move, change and leave, and sleeps for the others", () => {
    const table = letters();
    const view = between(sortBy(table, Math.floor), { from: 2, to: 5 });
    const seen = watch(() => [...view].join(" "));
    table.set("a", 1.5).set("f", 9).delete("e");
    table.set("a", 3).set("b", 4).set("c", 2.5).set("d", 5).delete("a");
    expect(seen).toEqual([
      "b,2 c,2 d,4",
      "b,2 c,2 a,3 d,4",
      "c,2 a,3 d,4 b,4",
      "c,2.5 a,3 d,4 b,4",
      "c,2.5 a,3 b,4",
      "c,2.5 b,4",
    ]);
  });

  test("reports the net change when bounds and rows move in one batch", () => {
    const [table, from] = [letters(), signal(2)];
    const lists = listen(between(sortBy(table, same), { from }));
    batch(() => {
      from.set(4);
      table.set("b", 7).set("a", 3);
    });
    expect(lists).toHaveLength(1);
    expect(lists[0].toSorted((a, b) => a.key.localeCompare(b.key))).toEqual([
      { type: "update", key: "b", value: 7, previous: 2 },
      { type: "delete", key: "c", previous: 2 },
    ]);
  });

  test("narrows another between, whichever of them moves", () => {
    const [from, to] = [signal(2), signal(5)];
    const outer = between(sortBy(letters(), same), { from });
    const inner = between(outer, { from: 1, to });
    const seen = watch(() => `${order(inner)} ${inner.indexOf("d")} ${inner.at(0)}`);
    from.set(3);
    to.set(undefined);
    from.set(undefined);
    expect(seen).toEqual(["bcd 2 2", "d 0 4", "de 0 4", "abcde 3 1"]);
  });

  test("keeps its rows when its source turns round", () => {
    const descending = signal(false);
    const view = between(sortBy(letters(), same, { descending }), { from: 2, to: 5 });
    const [seen, lists] = [watch(() => order(view)), listen(view)];
    descending.set(true);
    expect([seen, lists]).toEqual([["bcd", "dbc"], []]);
  });

  test("keeps its source's key strategy", () => {
    const table = tableOf({ Ann: 1, Bo: 2 }, { keys: ignoreCase });
    expect(between(sortBy(table, same), { from: 2 }).get("BO")).toBe(2);
  });

  test("has its bounds and rows restored by a failed transaction, and wakes nobody", () => {
    const [table, from] = [letters(), signal(2)];
    const view = between(sortBy(table, same), { from });
    const seen = watch(() => order(view));
    abandon(() => {
      from.set(5);
      table.set("a", 9).delete("b");
      expect(order(view)).toBe("ea");
    });
    from.set(1);
    expect(seen).toEqual(["bcde", "abcde"]);
  });

  test("still moves over a source that has stopped", () => {
    const [table, from] = [letters(), signal(2)];
    const sorted = sortBy(table, same);
    const view = between(sorted, { from });
    sorted.stop();
    table.clear();
    from.set(4);
    expect(order(view)).toBe("de");
    from.set(1);
    expect([order(view), order(between(sorted, { to: 2 }))]).toEqual(["abcde", "a"]);
  });
});

describe("bounds are compared as the source's keys are", () => {
  test("with a missing item of an array key where the source puts it", () => {
    const table = tableOf({ a: [1, 1], b: [1, null], c: [2, 1], d: [2, null] });
    const [up, down] = [false, true].map((descending) => sortBy(table, same, { descending }));
    expect([order(up), order(down)]).toEqual(["abcd", "cdab"]);
    expect(order(between(up, { from: [1, 0], through: [1, 9] }))).toBe("a");
    expect(order(between(up, { from: [1], to: [2] }))).toBe("ab");
    expect(order(between(up, { from: [1, 1], to: [2, 1] }))).toBe("ab");
    // Descending, [2, null] lies between [2, 1] and [1, 1], and [1, null] beyond them.
    expect(order(between(down, { from: [1, 1], to: [2, 1] }))).toBe("da");
  });

  test.each([false, true])("by its comparator, on any keys (descending: %s)", (descending) => {
    const compare = (a, b) => a.n - b.n;
    const sorted = sortBy(numbered(6), (n) => ({ n }), { compare, descending });
    expect(order(between(sorted, { from: { n: 2 }, to: { n: 4 } }))).toBe(descending ? "32" : "23");
  });

  test("leaving out missing keys wherever a comparator puts them", () => {
    const [table, to] = [letters(), signal(4)];
    const sorted = sortBy(table, same, { compare: (a, b) => (a ?? 3) - (b ?? 3) });
    const view = between(sorted, { to });
    expect([order(view), view.size, view.has("x")]).toEqual(["abc", 3, false]);
    to.set(5);
    expect([order(view), view.at(3), view.indexOf("d")]).toEqual(["abcd", 4, 3]);
    to.set(null);
    expect(order(view)).toBe("abcxde");
  });

  test("keeping the keys that tie with a missing one", () => {
    const table = tableOf({ x: null, a: 0, y: null, b: 1, z: null });
    const sorted = sortBy(table, same, { compare: (a, b) => a - b });
    expect(order(between(sorted, { from: 0 }))).toBe("ab");
    expect(order(between(between(sorted), { to: 1 }))).toBe("a");
  });

  test("by its comparator, also after a change that leaves the order as it was", () => {
    const compare = signal((a, b) => a - b);
    const view = between(sortBy(numbered(4), same, { compare }), { from: 12 });
    const seen = watch(() => order(view));
    compare.set((a, b) => (a % 10) - (b % 10));
    expect(seen).toEqual(["", "23"]);
  });

  test.each([undefined, (a, b) => (a ?? 9) - (b ?? 9)])(
    "as they are now, when keyOf changes them and no row moves (compare: %s)",
    (compare) => {
      const prices = numbered(3, (n) => signal(n));
      const sorted = sortBy(prices, (price) => price.get(), { compare });
      const view = between(between(sorted, { from: 0 }), { from: 5 });
      const seen = watch(() => order(view));
      prices.get(2).set(7);
      abandon(() => [prices.get(1).set(6), expect(order(view)).toBe("12")]);
      prices.get(2).set(null);
      prices.get(2).set(8);
      expect(seen).toEqual(["", "2", "", "2"]);
    },
  );

  test("by its collator, also after that has changed", () => {
    const collator = signal(new Intl.Collator("de"));
    const sorted = sortBy(tableOf({ z: "z", ä: "ä", B: "B", a: "a" }), same, { collator });
    const view = between(sorted, { from: "a", to: "c" });
    expect(order(view)).toBe("aäB");
    collator.set(new Intl.Collator("sv"));
    expect(order(view)).toBe("aB");
  });

  test.each([
    ["dates", (n) => new Date(n)],
    ["Temporal values", (n) => new Temporal.PlainDate(2024, 1, n + 1)],
    ["strings", String],
  ])("for %s", (_name, keyOf) => {
    expect(order(between(sortBy(numbered(6), keyOf), { from: keyOf(2), to: keyOf(4) }))).toBe("23");
  });
});

describe("refusals", () => {
  test("the source must be a sortBy with no window, or a between", () => {
    const table = numbered(3);
    const sorted = sortBy(table, same);
    const windows = [{ limit: 2 }, { offset: 1 }].map((window) => sortBy(table, same, window));
    for (const source of [
      table,
      ...windows,
      filter(sorted, same),
      take(sorted, { limit: 2 }),
      [],
      null,
    ]) {
      const call = () => between(source, { from: 1, name: "late" });
      expect(call).toThrow(TypeError);
      expect(call).toThrow(/^between "late": .*sortBy.*between/);
    }
  });

  test("to and through cannot both be given", () => {
    const sorted = sortBy(numbered(3), same);
    for (const bounds of [
      { to: 1, through: 2 },
      { to: signal(undefined), through: signal(2) },
    ]) {
      expect(() => between(sorted, bounds)).toThrow(TypeError);
      expect(() => between(sorted, bounds)).toThrow(/to.*through/);
    }
  });

  test.each(["from", "to", "through"])(
    "a %s of another kind than the keys is refused at the call",
    (end) => {
      for (const bound of ["15", new Date(1), [1], true, {}, new Temporal.PlainTime()]) {
        expect(() => between(sortBy(letters(), same), { [end]: bound })).toThrow(TypeError);
      }
      expect(() => between(sortBy(letters(), same), { [end]: "15", name: "late" })).toThrow(
        new RegExp(`^between "late": ${end} .*"15"`),
      );
    },
  );

  test.each([
    ["a Date", (n) => new Date(n)],
    ["a Temporal.PlainDate", (n) => new Temporal.PlainDate(2024, 1, n + 1)],
  ])("the refusal says so when the keys are each %s", (kind, keyOf) => {
    expect(() => between(sortBy(letters(), keyOf), { from: "2024-01-02" })).toThrow(
      `such as ${kind}, got "2024-01-02"`,
    );
  });

  test("a Readable bound of another kind is the view's error, until it is mended", () => {
    const [table, from] = [letters(), signal("2")];
    const view = between(sortBy(table, same), { from });
    expect(() => view.size).toThrow(TypeError);
    from.set(2);
    expect(order(view)).toBe("bcde");
    from.set("4");
    table.set("a", 9).delete("d");
    expect(() => view.size).toThrow(/"4"/);
    from.set(4);
    expect(order(view)).toBe("ea");
  });

  test("a bound is checked when the source gains its first key that is not missing", () => {
    const table = tableOf({ x: null });
    const view = between(sortBy(table, same), { from: "15" });
    expect(view.size).toBe(0);
    abandon(() => expect(() => table.set("a", 20) && view.size).toThrow(TypeError));
    expect(view.size).toBe(0);
    table.set("a", 20);
    expect(() => view.size).toThrow(TypeError);
    table.set("a", "20");
    expect(order(view)).toBe("a");
  });

  test.each([false, true])(
    "it may match the least or the greatest key (descending: %s)",
    (descending) => {
      const sorted = sortBy(tableOf({ a: 1, b: new Date(0), c: "c", x: null }), same, {
        descending,
      });
      expect([between(sorted, { from: 2 }).size, between(sorted, { from: "a" }).size]).toEqual([
        2, 1,
      ]);
      expect(() => between(sorted, { from: new Date(0) })).toThrow(TypeError);
    },
  );

  test("a bound that was accepted is not checked again as rows change", () => {
    const table = tableOf({ a: 1, b: "b" });
    const view = between(sortBy(table, same), { from: 0 });
    table.delete("a");
    expect(order(view)).toBe("b");
  });

  test("a comparator decides for itself what a bound may be", () => {
    const sorted = sortBy(numbered(4), same, { compare: (a, b) => a - b });
    expect(order(between(sorted, { from: "2" }))).toBe("23");
  });

  test("an error of a bound, a comparator or the source is the view's until it is mended", () => {
    const [table, dial] = [numbered(4), signal(1)];
    const compare = (a, b) => (a === 13 || b === 13 ? fail("comparator") : a - b);
    const sorted = sortBy(table, (n) => n ?? fail("source"), { compare });
    const view = between(sorted, { from: computed(() => dial.get() ?? fail("bound")) });
    dial.set(null);
    expect(() => view.size).toThrow("bound");
    dial.set(13);
    expect(() => view.size).toThrow("comparator");
    table.set(0, null);
    dial.set(2);
    expect(() => view.size).toThrow("source");
    table.set(0, 9);
    expect(order(view)).toBe("230");
    expect(() => between(sortBy(new HashTable(), same), 5)).toThrow(TypeError);
  });
});

describe("cost", () => {
  const SIZE = 20_000;

  function brushed(descending) {
    const table = new HashTable(range(SIZE, (key) => [key, (key * 7919) % SIZE]));
    const [keyOf, compare, map] = [counted(same), counted((a, b) => a - b), counted(same)];
    const [from, to] = [signal(5000), signal(15_000)];
    const view = between(sortBy(table, keyOf, { compare, descending }), { from, to });
    const lists = listen(mapValues(view, map));
    const costOf = (write) => {
      keyOf.calls = compare.calls = map.calls = lists.length = 0;
      batch(write);
      expect(compare.calls).toBeLessThan(8 * Math.log2(SIZE));
      return { keyOf: keyOf.calls, entered: map.calls, changed: lists.flat().length };
    };
    return { table, from, to, costOf };
  }

  test.each([false, true])(
    "moving a bound costs a search and the rows that cross it (descending: %s)",
    (descending) => {
      const { from, to, costOf } = brushed(descending);
      expect(costOf(() => from.set(5010))).toEqual({ keyOf: 0, entered: 0, changed: 10 });
      expect(costOf(() => to.set(15_020))).toEqual({ keyOf: 0, entered: 20, changed: 20 });
      expect(costOf(() => to.set(15_019.5))).toEqual({ keyOf: 0, entered: 0, changed: 0 });
      costOf(() => to.set(5020));
      const jump = () => [from.set(19_000), to.set(19_010)];
      expect(costOf(jump)).toEqual({ keyOf: 0, entered: 10, changed: 20 });
    },
  );

  test("a changed row costs a search", () => {
    const { table, costOf } = brushed(false);
    expect(costOf(() => table.set(0, 6000))).toEqual({ keyOf: 1, entered: 1, changed: 1 });
  });
});
