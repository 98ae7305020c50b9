import { batch, onCleanup, signal } from "@tendril/core";
import {
  between,
  filter,
  groupBy,
  HashSet,
  ignoreCase,
  mapValues,
  sortBy,
  take,
} from "@tendril/hashtable";
import { describe, expect, test } from "vitest";
import { abandon, fail } from "#testing/failure";
import { retainedBytes } from "#testing/memory";
import { range } from "#testing/range";
import { watch } from "#testing/watch";
import { listen } from "../support/listen.js";
import { counted, numbered, order, tableOf } from "../support/rows.js";

const same = (value) => value;
const isEven = (value) => value % 2 === 0;
const picky = (value) => (value % 100 === 13 ? fail("unlucky") : isEven(value));

/** A `where`, and a function that gives the keys for which it ran during some writes. */
function spied(test) {
  const keys = [];
  const where = (value, key) => keys.push(key) && test(value, key);
  const askedBy = (write) => {
    keys.length = 0;
    batch(write);
    return keys.toSorted((a, b) => a - b);
  };
  return { where, keys, askedBy };
}

describe.each([
  ["a table", same],
  ["a filter", (table) => filter(table, () => true)],
  ["a group", (table) => groupBy(table, () => "all").get("all")],
  ["a sortBy", (table) => sortBy(table, (_value, key) => key)],
  ["a window", (table) => sortBy(table, (_value, key) => key, { limit: 500 })],
  [
    "a between",
    (table) =>
      between(
        sortBy(table, (_value, key) => key),
        { from: 0 },
      ),
  ],
  [
    "a mapped sortBy",
    (table) =>
      mapValues(
        sortBy(table, (_value, key) => key),
        same,
      ),
  ],
  ["another take", (table) => take(table, { limit: 500 })],
])("over %s", (_name, sourceOf) => {
  test.each([
    [{ limit: 3 }, "012"],
    [{ limit: 3, offset: 2 }, "234"],
    [{ limit: 3, offset: 8 }, "89"],
    [{ limit: 3, offset: 10 }, ""],
    [{ limit: 0 }, ""],
    [{ limit: 2, where: isEven }, "02"],
    [{ limit: 9, offset: 3, where: isEven }, "68"],
    [{ limit: 2, where: (_value, key) => key > 4 }, "56"],
  ])("%o gives %j", (options, keys) => {
    expect(order(take(sourceOf(numbered(10)), options))).toBe(keys);
  });

  test("asks only about the rows up to the end of the window", () => {
    const { where, keys } = spied(isEven);
    expect(order(take(sourceOf(numbered(1000)), { offset: 1, limit: 2, where }))).toBe("24");
    expect(keys).toEqual([0, 1, 2, 3, 4]);
  });

  test("does not ask about a changed row past a full window, and wakes nobody", () => {
    const [table, { where, askedBy }] = [numbered(100), spied(isEven)];
    const view = take(sourceOf(table), { limit: 3, where });
    const seen = watch(() => order(view));
    expect(askedBy(() => table.set(5, 50).set(6, 7).set(100, 0).delete(8))).toEqual([]);
    expect(seen).toEqual(["024"]);
  });

  test("goes on from where it stopped when a row leaves", () => {
    const [table, { where, askedBy }] = [numbered(100), spied(isEven)];
    const view = take(sourceOf(table), { limit: 3, where });
    expect(askedBy(() => table.delete(2))).toEqual([5, 6]);
    expect(askedBy(() => table.set(0, 1))).toEqual([0, 7, 8]);
    expect(askedBy(() => table.delete(1))).toEqual([]);
    expect(order(view)).toBe("468");
    expect(askedBy(() => table.set(3, 30))).toEqual([3]);
    expect(order(view)).toBe("346");
  });

  test("takes in a new row while the window is short", () => {
    const table = numbered(2);
    const view = take(sourceOf(table), { limit: 2, where: isEven });
    const seen = watch(() => order(view));
    table.set(3, 3).set(4, 4).set(6, 6);
    expect(seen).toEqual(["0", "04"]);
  });

  test("moves with a Readable offset and limit, asking only about rows that it has not scanned", () => {
    const [offset, limit, { where, askedBy }] = [signal(0), signal(2), spied(isEven)];
    const view = take(sourceOf(numbered(100)), { offset, limit, where });
    const seen = watch(() => order(view));
    expect(askedBy(() => limit.set(3))).toEqual([3, 4]);
    expect(askedBy(() => offset.set(2))).toEqual([5, 6, 7, 8]);
    expect(askedBy(() => offset.set(1))).toEqual([]);
    expect(askedBy(() => limit.set(0))).toEqual([]);
    expect(seen).toEqual(["02", "024", "468", "246", ""]);
  });

  test("is restored by a failed transaction, and goes on from there", () => {
    const [table, limit] = [numbered(10), signal(2)];
    const view = take(sourceOf(table), { limit, where: isEven });
    const [seen, lists] = [watch(() => order(view)), listen(view)];
    abandon(() => {
      table.set(1, 10).delete(0);
      limit.set(4);
      expect(order(view)).toBe("1246");
    });
    expect(lists).toEqual([]);
    table.delete(2);
    expect(seen).toEqual(["02", "04"]);
  });
});

test("is a sorted view, with positions of its own", () => {
  const table = tableOf({ a: 1, b: 2, c: 3, d: 4 }, { keys: ignoreCase });
  const view = take(table, { offset: 1, limit: 2 });
  expect([view.at(0), view.at(-1), view.at(2), view.toArray()]).toEqual([2, 3, undefined, [2, 3]]);
  expect([..."ABCD"].map((key) => view.indexOf(key))).toEqual([-1, 0, 1, -1]);
  const places = watch(() => view.indexOf("c"));
  table.set("b", 20).delete("a");
  expect([places, view.toArray()]).toEqual([
    [1, 0],
    [3, 4],
  ]);
});

test("follows rows that move into, within and out of the window", () => {
  const [table, { where, askedBy }] = [numbered(10), spied(isEven)];
  const view = take(sortBy(table, same), { limit: 3, where });
  const seen = watch(() => order(view));
  expect(askedBy(() => table.set(9, -2))).toEqual([9]);
  expect(askedBy(() => table.set(2, -4))).toEqual([2]);
  expect(askedBy(() => table.set(8, 20))).toEqual([]);
  table.set(9, 30);
  expect(seen).toEqual(["024", "902", "290", "204"]);
});

test("follows a source that turns round, and asks only about its new start", () => {
  const [descending, { where, askedBy }] = [signal(false), spied(isEven)];
  const view = take(sortBy(numbered(100), same, { descending }), { limit: 2, where });
  expect(askedBy(() => descending.set(true))).toEqual([96, 97, 98, 99]);
  expect(view.toArray()).toEqual([98, 96]);
});

describe("where is tracked", () => {
  test("the window grows or shrinks to fit, and only scanned rows are redone", () => {
    const step = signal(3);
    const { where, askedBy } = spied((value) => value % step.get() === 0);
    const view = take(numbered(1000), { limit: 3, where });
    expect(askedBy(() => step.set(4))).toEqual(range(9));
    expect(order(view)).toBe("048");
    expect(Math.max(...askedBy(() => step.set(1)))).toBeLessThanOrEqual(8);
    expect(order(view)).toBe("012");
    expect(askedBy(() => step.set(2))).toEqual(range(5));
    step.set(999);
    expect(view.toArray()).toEqual([0, 999]);
  });

  test("only the rows that read what changed are redone", () => {
    const hidden = new HashSet();
    const { where, askedBy } = spied((_value, key) => !hidden.has(key));
    const view = take(numbered(100), { limit: 3, where });
    expect(askedBy(() => hidden.add(50))).toEqual([]);
    expect(askedBy(() => hidden.add(1))).toEqual([1, 3]);
    expect(askedBy(() => hidden.delete(1))).toEqual([1]);
    expect(askedBy(() => hidden.add(3))).toEqual([]);
    expect(order(view)).toBe("012");
  });

  test("a row beyond the window is forgotten, with what it made", () => {
    const [limit, ended] = [signal(4), []];
    const where = (value) => {
      onCleanup(() => ended.push(value));
      return true;
    };
    take(numbered(10), { limit, where });
    limit.set(2);
    expect(ended.sort()).toEqual([2, 3]);
  });

  test("a row beyond the window is forgotten, with its error", () => {
    const [table, limit] = [numbered(20), signal(7)];
    const view = take(table, { limit, where: picky });
    expect(view.size).toBe(7);
    limit.set(8);
    expect(() => view.size).toThrow("unlucky");
    limit.set(7);
    expect(view.at(-1)).toBe(12);
    table.delete(0);
    expect(() => view.size).toThrow("unlucky");
    table.set(1, 100);
    expect(view.toArray()).toEqual([100, 2, 4, 6, 8, 10, 12]);
  });

  test("a scanned row's error is the view's, also before the offset", () => {
    const table = numbered(10).set(1, 13);
    const view = take(table, { offset: 2, limit: 2, where: picky });
    expect(() => view.size).toThrow("unlucky");
    table.set(1, 1);
    expect(order(view)).toBe("46");
  });

  test("it must not write to the source", () => {
    const table = numbered(3);
    const view = take(table, { limit: 2, where: () => table.set(9, 9), name: "page" });
    expect(() => view.size).toThrow(
      `take "page": a callback must not write to the view's own source`,
    );
    expect(table.size).toBe(3);
  });
});

describe("cost", () => {
  test("an offset into a sortBy or a between compares no more than a search does", () => {
    const [compare, map, offset] = [counted((a, b) => a - b), counted(same), signal(0)];
    const sorted = sortBy(numbered(20_000), same, { compare });
    for (const source of [sorted, between(sorted, { from: 100 })]) {
      mapValues(take(source, { offset, limit: 5 }), map);
    }
    compare.calls = map.calls = 0;
    offset.set(15_000);
    expect(map.calls).toBe(10);
    expect(compare.calls).toBeLessThan(200);
  });

  test("a page holds nothing for the rows that it has not scanned", async () => {
    const [sorted, least, pages] = [sortBy(numbered(100_000), same), signal(0), []];
    sorted.at(-1);
    const bytes = await retainedBytes(() => {
      for (let page = 0; page < 100; page++) {
        pages.push(take(sorted, { limit: 10, where: (value) => value >= least.get() }));
        pages.push(take(sorted, { limit: 10, offset: 90_000 }));
      }
    });
    // One bit for each row of the source would be 12,500 bytes.
    expect(bytes / pages.length).toBeLessThan(10_000);
  });
});

describe("refusals", () => {
  test.each([[undefined], [{}], [{ offset: 1 }], [{ limit: "3" }], [{ limit: 3, where: true }]])(
    "the options %o are a TypeError",
    (options) => {
      expect(() => take(numbered(3), options)).toThrow(TypeError);
      expect(() => take(numbered(3), options)).toThrow(/^take: /);
    },
  );

  test.each([-1, 1.5, Number.NaN])(
    "%d is refused as a value, and is the view's error from a Readable",
    (bad) => {
      for (const option of ["limit", "offset"]) {
        expect(() => take(numbered(3), { limit: 1, [option]: bad })).toThrow(RangeError);
        const dial = signal(bad);
        const view = take(numbered(3), { limit: 1, [option]: dial, name: "page" });
        expect(() => view.size).toThrow(`take "page": ${option} must be`);
        dial.set(1);
        expect(view.size).toBe(1);
      }
    },
  );

  test("a where that returns a promise fails its row, and does not pass it", () => {
    const table = tableOf({ a: 1, b: 2, c: 4 });
    const where = (n) => (n === 1 ? Promise.resolve(false) : isEven(n));
    const page = take(table, { limit: 2, where, name: "page" });
    expect(() => page.size).toThrow(TypeError);
    expect(() => page.size).toThrow('take "page": where must answer at once');
    table.set("a", 3);
    expect(order(page)).toBe("bc");
  });

  test("the source must be a table or a view", () => {
    for (const source of [new Map(), new HashSet(), null]) {
      expect(() => take(source, { limit: 1 })).toThrow(
        "source must be a HashTable, a view or a group",
      );
    }
  });
});

test("reports the old value of a row that leaves as its source turns round", () => {
  const descending = signal(false);
  const page = sortBy(numbered(4), (n) => n, { descending, limit: 3 });
  const lists = listen(take(mapValues(page, String), { limit: 1, where: () => true }));
  descending.set(true);
  expect(lists.flat()).toContainEqual({ type: "delete", key: 0, previous: "0" });
});

test("reports the change of a row that moved earlier in the batch", () => {
  const table = numbered(3);
  const sorted = sortBy(table, (n) => n);
  const source = mapValues(sorted, (n) => n === 1.25);
  const lists = listen(take(source, { limit: 3, where: () => true }));
  batch(() => {
    table.set(0, 1.5);
    expect(order(source)).toBe("102");
    table.set(0, 1.25);
  });
  expect(lists).toEqual([[{ type: "update", key: 0, value: true, previous: false }]]);
});
