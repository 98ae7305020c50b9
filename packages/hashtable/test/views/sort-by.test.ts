import { batch, computed, signal } from "@tendril/core";
import { byFields, HashTable, mapValues, sortBy } from "@tendril/hashtable";
import { describe, expect, test } from "vitest";
import { abandon, fail } from "#testing/failure";
import { range } from "#testing/range";
import { watch } from "#testing/watch";
import { listen } from "../support/listen.js";
import { counted, numbered, order, tableOf } from "../support/rows.js";

const same = (value) => value;

describe("order", () => {
  test("is the natural one, with missing values last in both directions", () => {
    const table = tableOf({ a: null, b: "x", c: 10, d: Number.NaN, e: 9n, f: true });
    expect(order(sortBy(table, same))).toBe("fecbad");
    expect(order(sortBy(table, same, { descending: true }))).toBe("bcefad");
  });

  test("is by several fields for an array", () => {
    expect(order(sortBy(tableOf({ a: [2, "a"], b: [1, "z"], c: [1, "b"] }), same))).toBe("cba");
  });

  test.each([
    [false, "bca"],
    [true, "abc"],
  ])("is by compare on what keyOf returns (descending: %s)", (descending, expected) => {
    const compare = (a, b) => a.n - b.n;
    const view = sortBy(tableOf({ a: 2, b: 1, c: 1 }), (n) => ({ n }), { compare, descending });
    expect(order(view)).toBe(expected);
  });

  test("moves a row whose sort field changes, and shows it once", () => {
    const table = tableOf({ a: 1, b: 2, c: 3 });
    const view = sortBy(table, same);
    const [keys, lists] = [watch(() => order(view)), listen(view)];
    table.set("a", 4).set("a", 5);
    expect(keys).toEqual(["abc", "bca"]);
    expect(lists[0]).toEqual([{ type: "update", key: "a", value: 4, previous: 1 }]);
  });

  test("wakes readers of order, but no listener, when rows only move", () => {
    const sign = signal(1);
    const view = sortBy(tableOf({ a: 1, b: 2 }), (value) => value * sign.get());
    const [keys, values] = [watch(() => order(view)), watch(() => view.toArray().join(""))];
    const lists = listen(view);
    sign.set(-1);
    sign.set(-2);
    expect([keys, values, lists]).toEqual([["ab", "ba"], ["12", "21"], []]);
  });

  test("wakes a reader of keys when a move hides behind a row that comes and goes", () => {
    const table = tableOf({ a: 5, b: 6 });
    const view = sortBy(table, same);
    const keys = watch(() => order(view));
    batch(() => {
      table.set("x", 1).set("b", 2);
      expect(view.indexOf("b")).toBe(1);
      table.delete("x");
    });
    expect(keys).toEqual(["ab", "ba"]);
  });

  test.each([false, true])("keeps ties in order of entry (descending: %s)", (descending) => {
    const table = tableOf({ b: 1, a: 1 });
    const view = sortBy(table, Math.floor, { descending });
    table.set("c", 1).set("b", 7).set("b", 1.5);
    expect(order(view)).toBe("bac");
    table.delete("a");
    table.set("a", 1);
    expect(order(view)).toBe("bca");
  });

  test("is where a view of a sorted view starts", () => {
    expect(order(mapValues(sortBy(tableOf({ a: 2, b: 1 }), same), same))).toBe("ba");
  });
});

describe("positions", () => {
  test("at reads an index as Array's does, within the window", () => {
    const view = sortBy(numbered(9), same, { offset: 2, limit: 3 });
    const indexes = [0, 2, 3, -1, -3, -4, 1.9, -0.5, Number.NaN, "1", undefined, 1 / 0, -1 / 0];
    expect(indexes.map((index) => view.at(index))).toEqual(
      indexes.map((index) => [2, 3, 4].at(index)),
    );
  });

  test("indexOf counts from the window's start, and is -1 outside it", () => {
    const view = sortBy(numbered(9), same, { offset: 2, limit: 3 });
    expect([1, 2, 4, 5, 99].map((key) => view.indexOf(key))).toEqual([-1, 0, 2, -1, -1]);
  });

  test("their readers wake only when their answer changes", () => {
    const table = tableOf({ a: 10, b: 20, c: 30 });
    const view = sortBy(table, same);
    const readers = [() => view.at(0), () => view.at(-1), () => view.indexOf("b")];
    const [first, last, index] = readers.map(watch);
    table.set("c", 40).set("d", 15).set("b", 5).delete("b");
    expect([first, last, index]).toEqual([
      [10, 5, 10],
      [30, 40],
      [1, 2, 0, -1],
    ]);
  });

  test("indexOf uses the key strategy, and wakes a reader that reused its key object", () => {
    const table = new HashTable([[{ x: 1 }, 5]], { keys: byFields("x") });
    const view = sortBy(table, same);
    const scratch = { x: 0 };
    const seen = watch(() => range(3, (x) => view.indexOf(Object.assign(scratch, { x }))).join());
    table.set({ x: 0 }, 9);
    expect(seen).toEqual(["-1,0,-1", "1,0,-1"]);
  });

  test("toArray gives one frozen array until something in it changes", () => {
    const table = numbered(5);
    const view = sortBy(table, same, { limit: 2 });
    const first = view.toArray();
    table.set(4, 9);
    batch(() => table.set(0, 8) && view.size && table.set(0, 0));
    abandon(() => expect(table.set(0, 8) && view.toArray()).toEqual([1, 2]));
    expect(view.toArray()).toBe(first);
    table.set(0, -1);
    expect([view.toArray(), first, Object.isFrozen(first)]).toEqual([[-1, 1], [0, 1], true]);
  });
});

describe("a window", () => {
  test("takes in the eleventh row when one of a top ten leaves", () => {
    const table = numbered(20);
    const view = sortBy(table, same, { limit: 10 });
    const lists = listen(view);
    table.delete(3);
    expect([view.size, view.at(-1), view.has(11)]).toEqual([10, 10, false]);
    expect(new Set(lists.flat())).toEqual(
      new Set([
        { type: "delete", key: 3, previous: 3 },
        { type: "add", key: 10, value: 10 },
      ]),
    );
  });

  test("wakes nobody for a change outside it that shifts nothing", () => {
    const table = numbered(20);
    const view = sortBy(table, same, { offset: 5, limit: 3 });
    const seen = watch(() => [[...view], view.toArray(), view.at(0), view.indexOf(6), view.size]);
    const lists = listen(view);
    table.set(0, 3.5).set(15, 99).set(50, 50).delete(12);
    batch(() => table.set(-1, -1).delete(1));
    expect([seen.length, lists]).toEqual([1, []]);
  });

  test("follows a Readable offset and limit, without a callback or a comparison", () => {
    const [page, limit] = [signal(0), signal(2)];
    const [keyOf, compare] = [counted(same), counted((a, b) => a - b)];
    const offset = computed(() => page.get() * limit.get());
    const view = sortBy(numbered(7), keyOf, { offset, limit, compare });
    const seen = watch(() => order(view));
    keyOf.calls = compare.calls = 0;
    for (const next of [1, 3, 9, 0]) page.set(next);
    for (const next of [99, 0]) limit.set(next);
    expect(seen).toEqual(["01", "23", "6", "", "01", "0123456", ""]);
    expect([keyOf.calls, compare.calls]).toEqual([0, 0]);
  });

  test("passes on only the rows that cross its edges, however far it moves", () => {
    const offset = signal(0);
    const map = counted(same);
    mapValues(sortBy(numbered(10_000), same, { offset, limit: 10 }), map);
    offset.set(9000);
    offset.set(9001);
    expect(map.calls).toBe(21);
  });

  test.each([-1, 1.5, Number.NaN])("refuses a bound of %d, at once or when it is read", (bad) => {
    for (const bound of ["offset", "limit"]) {
      const error = new RangeError(
        `sortBy: ${bound} must be a whole number, 0 or more, got ${bad}`,
      );
      expect(() => sortBy(numbered(2), same, { [bound]: bad })).toThrow(error);
      const [table, live] = [numbered(2), signal(1)];
      const view = sortBy(table, same, { [bound]: live });
      live.set(bad);
      table.set(2, -1);
      expect(() => view.size).toThrow(error);
      live.set(1);
      expect(order(view)).toBe(bound === "limit" ? "2" : "01");
    }
  });

  test("answers positions after it has stopped", () => {
    const offset = signal(2);
    const view = sortBy(numbered(9), same, { offset, limit: 3 });
    view.stop();
    offset.set(0);
    expect([view.at(0), view.indexOf(4), view.toArray()]).toEqual([2, 2, [2, 3, 4]]);
  });
});

describe("an iterator", () => {
  test.each([3, 500])("gives %i rows as they were, to a loop that changes them", (size) => {
    const table = numbered(size);
    const view = sortBy(table, same);
    const visited = [];
    for (const [key, value] of view) {
      visited.push(value);
      table.set(key, value + size).delete(key + 1);
    }
    expect(visited).toEqual(range(size));
  });

  test("does not subscribe its reader to what the comparator reads", () => {
    const [table, other] = [numbered(200), signal(0)];
    const view = sortBy(table, same, { compare: (a, b) => a - b + other.get() * 0 });
    const iterator = view.values();
    table.delete(100);
    const seen = watch(() => [...iterator].length);
    other.set(1);
    expect(seen).toEqual([200]);
  });

  test("is not disturbed by a failed transaction, or by the view's end", () => {
    const table = numbered(300);
    const view = sortBy(table, same, { offset: 10, limit: 200 });
    const iterator = view.values();
    abandon(() => table.set(100, -1).delete(150) && view.size);
    table.delete(120);
    view.stop();
    expect([...iterator]).toEqual(range(200, (index) => index + 10));
  });
});

describe("errors", () => {
  test("a key with no natural order is its own row's error, even alone", () => {
    const table = tableOf({ a: {} });
    const view = sortBy(table, same);
    for (const read of [() => view.at(0), () => view.indexOf("a"), () => view.toArray()]) {
      expect(read).toThrow(/has no natural order/);
    }
    table.set("b", 1).delete("a");
    expect(order(view)).toBe("b");
  });

  test("a comparator's error lasts until the row at fault is mended", () => {
    const table = tableOf({ a: 13 });
    const compare = (a, b) => (a === 13 || b === 13 ? fail("unlucky") : a - b);
    const view = sortBy(table, same, { compare });
    table.set("b", 2).set("c", 1);
    expect(() => view.size).toThrow("unlucky");
    table.set("a", 3);
    expect(order(view)).toBe("cba");
  });

  test("a comparator that returns no number is a TypeError", () => {
    const view = sortBy(numbered(2), same, { compare: (a, b) => a > b });
    expect(() => view.size).toThrow(/sortBy: the result of compare must be a number, got/);
  });
});

test("a changed row among 65,536 costs about 16 comparisons, which subscribe nothing", () => {
  const [table, other] = [numbered(2 ** 16), signal(0)];
  const compare = counted((a, b) => a - b + other.get() * 0);
  const view = sortBy(table, same, { compare });
  compare.calls = 0;
  table.set(5, 30_000.5);
  other.set(1);
  expect([view.indexOf(5), view.at(30_000)]).toEqual([30_000, 30_000.5]);
  expect(compare.calls).toBeLessThanOrEqual(20);
});

test("a row that cannot be compared keeps the view failing while another row moves", () => {
  const table = numbered(10);
  const compare = (a, b) => (a === "bad" || b === "bad" ? fail("no order") : a - b);
  const view = sortBy(table, same, { compare });
  table.set(10, "bad").set(4, 5.5);
  expect(() => view.size).toThrow("no order");
  table.set(10, 10);
  expect(view.toArray()).toEqual([0, 1, 2, 3, 5, 5.5, 6, 7, 8, 9, 10]);
});
