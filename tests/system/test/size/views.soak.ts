import { batch, compare, effect, scope, signal, transaction } from "@tendril/core";
import {
  aggregate,
  between,
  count,
  except,
  filter,
  flatMap,
  flatten,
  groupBy,
  HashTable,
  indexBy,
  intersect,
  join,
  leftJoin,
  mapValues,
  max,
  sortBy,
  sum,
  summarize,
  take,
  union,
} from "@tendril/hashtable";
import { describe, expect } from "vitest";
import { range } from "#testing/range";
import { failingAfter, testAtScale } from "./scale.js";

const same = (value) => value;
const numbered = (size) => new HashTable(range(size, (key) => [key, key]));
const firstTen = numbered(10);

// Each is given its worst shape: one group, one key claimed by all, one right row, a sort of ties.
// `rows` tells how many of the source's rows the view accounts for.
const views = [
  { name: "filter", make: (table, spy) => filter(table, spy(Number.isInteger)) },
  { name: "mapValues", make: (table, spy) => mapValues(table, spy(same)) },
  {
    name: "flatMap",
    make: (table, spy) =>
      flatMap(
        table,
        spy((value, key) => [[key, value]]),
      ),
  },
  {
    name: "indexBy",
    make: (table, spy) =>
      indexBy(
        table,
        spy(() => "all"),
      ),
    rows: (view) => view.get("all") + 1,
  },
  {
    name: "groupBy",
    make: (table, spy) =>
      groupBy(
        table,
        spy(() => "all"),
      ),
    rows: (view) => view.get("all").size,
  },
  {
    name: "aggregate",
    make: (table, spy) =>
      aggregate(table, () => "all", { rows: count(), total: sum(same), most: max(spy(same)) }),
    rows: (view) => view.get("all").rows,
  },
  {
    name: "summarize",
    make: (table, spy) => summarize(table, { most: max(spy((value) => value)) }),
    rows: (view) => view.get().most + 1,
  },
  {
    name: "sortBy",
    make: (table, spy) => sortBy(table, (value) => value % 3, { compare: spy(compare) }),
    rows: (view) => view.toArray().length,
  },
  {
    name: "join",
    make: (table, spy) =>
      join(
        table,
        firstTen,
        spy(() => 0),
      ),
  },
  {
    name: "between",
    make: (table, spy) =>
      between(
        sortBy(table, () => 0, { compare: spy(compare) }),
        { from: 0 },
      ),
  },
  {
    name: "take",
    make: (table, spy) => take(table, { limit: 2_000_000, where: spy(Number.isInteger) }),
  },
  { name: "intersect", make: (table, spy) => intersect(table, indexBy(table, spy(same))) },
  { name: "except", make: (table, spy) => except(table, filter(table, spy(Number.isNaN))) },
  { name: "union", make: (table, spy) => union([indexBy(table, spy(same)), table]) },
  {
    name: "flatten",
    make: (table, spy) =>
      flatten(
        groupBy(
          table,
          spy(() => "all"),
        ),
      ),
  },
];

describe.each(views)("$name", ({ make, rows = (view) => view.size }) => {
  testAtScale(
    "follows a million rows, and 300,000 changes in one batch",
    1_000_000,
    (size, spy) => {
      const table = numbered(size);
      const view = make(table, spy);
      const seen = [];
      const stop = effect(() => void seen.push(rows(view)));
      const left = size * 0.7;
      batch(() => {
        for (let key = left; key < size; key++) table.delete(key);
      });
      expect(seen).toEqual([size, left]);
      stop();
      view.stop();
    },
  );

  testAtScale("undoes 100,000 changes, with a read after each", 100_000, (size, spy) => {
    const table = numbered(size + 1);
    const view = make(table, spy);
    const work = () => {
      for (let key = size; key > 0; key--) table.delete(key) && (view.size ?? view.get());
      expect(rows(view)).toBe(1);
    };
    expect(() => transaction(failingAfter(work))).toThrow("abandoned");
    expect(rows(view)).toBe(size + 1);
    view.stop();
  });
});

const layers = {
  filter: (below, spy) =>
    filter(
      below,
      spy(() => true),
    ),
  sortBy: (below, spy) => sortBy(below, spy(same)),
  indexBy: (below, spy) =>
    indexBy(
      below,
      spy((_, key) => key),
    ),
  take: (below, spy) => take(below, { limit: 10, where: spy(() => true) }),
  "set operations": (below, spy) =>
    union([
      intersect(
        filter(
          below,
          spy(() => true),
        ),
        firstTen,
      ),
    ]),
  "callbacks that read the view below": (below, spy) =>
    mapValues(
      firstTen,
      spy((_, key) => below.get(key)),
    ),
  "joins to the view below": (below, spy) =>
    mapValues(leftJoin(firstTen, below, spy(same)), (pair) => pair[1]),
};

describe.each(Object.entries(layers))("a stack of 5,000 (%s)", (_name, layer) => {
  testAtScale("is built, changed, undone, broken, mended and stopped", 5000, (depth, spy) => {
    const table = numbered(10);
    let top = mapValues(table, (value) => value.valueOf());
    const stop = scope(() => {
      for (let level = 0; level < depth; level++) top = layer(top, spy);
    });
    expect(table.set(3, 30) && top.get(3)).toBe(30);
    const work = () => expect(table.set(3, 40) && top.get(3)).toBe(40);
    expect(() => transaction(failingAfter(work))).toThrow("abandoned");
    expect(top.get(3)).toBe(30);
    table.set(3, null);
    expect(() => top.get(3)).toThrow(TypeError);
    batch(() => table.set(3, 50) && stop());
    expect(table.set(3, 60) && top.get(3)).toBe(50);
  });
});

testAtScale("100,000 groups each keep a top three", 100_000, (size, spy) => {
  const table = numbered(size);
  const groups = groupBy(table, (_, key) => key % size);
  const tops = mapValues(groups, (group) => sortBy(group, spy(same), { limit: 3 }));
  for (let key = 0; key < size; key++) table.set(size + key, -1);
  expect(tops.get(7).toArray()).toEqual([-1, 7]);
  table.clear();
  expect(tops.size).toBe(0);
});

testAtScale("one signal redoes 300,000 rows, which then leave one by one", 300_000, (size, spy) => {
  const [table, least] = [numbered(size), signal(size)];
  const view = filter(
    table,
    spy((value) => value >= least.get()),
  );
  least.set(0);
  expect(view.size).toBe(size);
  for (let key = 0; key < size; key++) table.delete(key);
  expect(view.size).toBe(0);
});

testAtScale("300,000 rows that threw are mended one by one", 300_000, (size, spy) => {
  const table = numbered(size);
  const error = new Error("not negative");
  const view = mapValues(
    table,
    spy((value) => {
      if (value >= 0) throw error;
    }),
  );
  for (let key = 0; key < size - 1; key++) table.set(key, -1);
  expect(() => view.size).toThrow(error);
  expect(table.set(size - 1, -1) && view.size).toBe(size);
});

testAtScale("a window is scrolled through 100,000 rows", 100_000, (size, spy) => {
  const offset = signal(0);
  const shown = mapValues(sortBy(numbered(size), same, { offset, limit: 20 }), spy(same));
  for (let row = 0; row < size; row++) offset.set(row);
  expect([...shown.values()]).toEqual([size - 1]);
});

testAtScale("a range and a page are each dragged across 200,000 rows", 200_000, (size, spy) => {
  const [from, to] = [signal(0), signal(size / 2)];
  const sorted = sortBy(numbered(size), same, { compare: spy(compare) });
  const brushed = summarize(intersect(sorted, between(sorted, { from, to })), { rows: count() });
  const page = mapValues(take(sorted, { offset: from, limit: 20 }), spy(same));
  for (let row = 1; row <= size / 2; row++) batch(() => [from.set(row), to.set(row + size / 2)]);
  expect([brushed.get().rows, [...page.keys()][0]]).toEqual([size / 2, size / 2]);
});

testAtScale(
  "a page that scanned 200,000 rows loses its first, 200,000 times",
  400_000,
  (size, spy) => {
    const table = numbered(size);
    const page = take(sortBy(table, same), { limit: 5, where: spy((value) => value >= size / 2) });
    for (let key = size / 2; key < size - 1; key++) table.delete(key);
    expect(page.toArray()).toEqual([size - 1]);
  },
);

testAtScale("one table feeds 100,000 views", 100_000, (size, spy) => {
  const table = numbered(1);
  const all = range(size, (least) =>
    filter(
      table,
      spy((value) => value >= least),
    ),
  );
  table.set(0, size / 2);
  expect(all.filter((view) => view.has(0))).toHaveLength(size / 2 + 1);
  batch(() => {
    table.set(0, -1);
    for (const view of all) view.stop();
  });
  expect(all.some((view) => view.has(0))).toBe(false);
});
