import { batch, computed, effect, onDemand, signal } from "@tendril/core";
import { graphOf, trace } from "@tendril/core/inspect";
import {
  aggregate,
  between,
  byFields,
  count,
  except,
  failedRows,
  filter,
  flatMap,
  flatten,
  groupBy,
  HashSet,
  HashTable,
  ignoreCase,
  indexBy,
  intersect,
  join,
  leftJoin,
  mapValues,
  sortBy,
  summarize,
  TypedMap,
  take,
  token,
  union,
} from "@tendril/hashtable";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { abandon, fail } from "#testing/failure";

const STOCK = 'HashTable "stock"';

function newStock(options = {}) {
  return new HashTable(Object.entries({ pears: 3, figs: 8 }), { name: "stock", ...options });
}

/** The causes of the one run that `change` gives to an effect of `read`. */
function causesOf(read, change) {
  const runs = [];
  using _effect = effect(() => {
    try {
      read();
    } catch {}
  });
  using _tracing = trace(({ causes }) => runs.push(causes));
  change();
  expect(runs).toHaveLength(1);
  return runs[0];
}

describe("trace", () => {
  describe.each([
    ["a plain table", {}],
    ["a table with equals", { equals: (a, b) => a === b }],
    ["a table with a key strategy", { keys: ignoreCase }],
  ])("of %s", (_kind, options) => {
    test.each([
      ["get", (stock) => stock.get("pears"), { key: "pears", previous: 3, value: 0 }],
      [
        "get of a new key",
        (stock) => stock.get("kiwis"),
        { key: "kiwis", previous: undefined, value: 1 },
      ],
      [
        "get of a deleted key",
        (stock) => stock.get("figs"),
        { key: "figs", previous: 8, value: undefined },
      ],
      ["has", (stock) => stock.has("figs"), { key: "figs", previous: true, value: false }],
      ["size", (stock) => stock.size, { previous: 2, value: 3 }],
      ["keys", (stock) => [...stock.keys()], {}],
      ["iteration", (stock) => [...stock], {}],
    ])("explains %s", (_question, read, cause) => {
      const stock = newStock(options);
      const change = () => stock.set("pears", 0).set("kiwis", 1).set("limes", 2).delete("figs");
      expect(
        causesOf(
          () => read(stock),
          () => batch(change),
        ),
      ).toStrictEqual([{ source: STOCK, ...cause }]);
    });
  });

  test("leaves out keys that are untouched, set back or rolled back", () => {
    const stock = newStock().set("kiwis", 1).set("limes", 2);
    const read = () => ["figs", "kiwis", "limes", "pears"].map((key) => stock.get(key));
    const change = () => {
      stock.set("figs", 0).set("figs", 8).set("pears", 4);
      abandon(() => stock.delete("kiwis"));
    };
    expect(causesOf(read, () => batch(change))).toEqual([
      { source: STOCK, key: "pears", previous: 3, value: 4 },
    ]);
  });

  test("names a set and a typed map", () => {
    const [tags, parts, speed] = [
      new HashSet([], { name: "tags" }),
      new TypedMap(),
      token("speed"),
    ];
    const read = () => [tags.has("new"), parts.get(speed)];
    expect(causesOf(read, () => batch(() => [tags.add("new"), parts.set(speed, 3)]))).toEqual([
      { source: 'HashSet "tags"', key: "new", previous: false, value: true },
      { source: "TypedMap", key: speed, previous: undefined, value: 3 },
    ]);
  });

  test("names the view that was read, and not its source", () => {
    const stock = newStock();
    const low = filter(stock, (left) => left < 5, { name: "low" });
    const group = groupBy(stock, () => "all").get("all");
    const summary = summarize(low, { all: count() });
    const read = () => [low.get("figs"), group.get("figs"), summary.get()];
    expect(causesOf(read, () => stock.set("figs", 1))).toStrictEqual([
      { source: 'filter "low"', key: "figs", previous: undefined, value: 1 },
      { source: "groupBy", key: "figs", previous: 8, value: 1 },
      { source: "summarize", previous: { all: 1 }, value: { all: 2 } },
    ]);
  });

  test("explains a position in a sorted view", () => {
    const stock = newStock();
    const sorted = sortBy(stock, (left) => left);
    const read = () => [sorted.at(0), sorted.at(2), sorted.indexOf("figs"), sorted.toArray()];
    expect(causesOf(read, () => stock.set("kiwis", 1))).toStrictEqual([
      { source: "sortBy", previous: 3, value: 1 },
      { source: "sortBy", previous: undefined, value: 8 },
      { source: "sortBy", previous: 1, value: 2 },
      { source: "sortBy" },
    ]);
  });

  test("names a view that fails or is mended, and gives no answer for a read that throws", () => {
    const stock = newStock();
    const view = mapValues(stock, (left) => left || fail("none left"), { name: "checked" });
    const source = 'mapValues "checked"';
    const read = () => view.get("figs");
    expect(causesOf(read, () => stock.set("pears", 0))).toStrictEqual([
      { source, key: "figs", previous: 8 },
    ]);
    expect(causesOf(read, () => stock.set("pears", 1))).toStrictEqual([{ source }]);
    expect(
      causesOf(
        () => failedRows(view),
        () => stock.set("pears", 0),
      ),
    ).toMatchObject([{ source: "failedRows", previous: [], value: [{ key: "pears" }] }]);
  });

  test("takes no change away from an onChange listener", () => {
    const stock = newStock();
    const [listener, tracer] = [vi.fn(), vi.fn()];
    stock.onChange(listener);
    using _tracing = trace(tracer);
    stock.delete("figs");
    expect(listener.mock.calls).toEqual([[[{ type: "delete", key: "figs", previous: 8 }]]]);
    expect(tracer.mock.calls).toEqual([[{ name: undefined, causes: [{ source: STOCK }] }]]);
  });

  test("prints a key that has fields", () => {
    const log = vi.spyOn(console, "log").mockImplementation(() => {});
    onTestFinished(() => log.mockRestore());
    const grid = new HashTable([], { keys: byFields("x", "y") });
    effect(() => grid.has({ x: 1, y: 2 }));
    using _tracing = trace();
    grid.set({ x: 1, y: 2 }, "wall");
    expect(log.mock.calls).toEqual([
      ["effect ran: HashTable at {x: 1, y: 2} changed from false to true"],
    ]);
  });
});

describe("graphOf", () => {
  /** Each arrow of the diagram, between the captions of its boxes. */
  function arrowsOf(...roots) {
    const text = graphOf(...roots).replaceAll("#quot;", "'");
    const captions = new Map([...text.matchAll(/(n\d+)\["(.*)"\]/g)].map(([, ...box]) => box));
    return [...text.matchAll(/(n\d+) --> (n\d+)/g)]
      .map(([, from, to]) => `${captions.get(from)} > ${captions.get(to)}`)
      .sort();
  }
  const stockBox = "HashTable 'stock', size 2";
  const same = (value) => value;

  test.each([
    ["filter, size 1", (stock) => filter(stock, (left) => left < 5)],
    ["mapValues, size 2", (stock) => mapValues(stock, String)],
    ["flatMap, size 2", (stock) => flatMap(stock, (left, key) => [[left, key]])],
    ["indexBy, size 2", (stock) => indexBy(stock, same)],
    ["groupBy, size 1", (stock) => groupBy(stock, Boolean)],
    ["groupBy, size 1", (stock) => groupBy(stock, Boolean).get(true)],
    ["aggregate, size 1", (stock) => aggregate(stock, Boolean, { all: count() })],
    ["summarize, size 1", (stock) => summarize(stock, { all: count() })],
    ["sortBy, size 2", (stock) => sortBy(stock, same)],
    ["sortBy, size 1", (stock) => sortBy(stock, same, { limit: 1 })],
    ["take, size 1", (stock) => take(stock, { limit: 1, where: Boolean })],
  ])("draws %s as one box after its source (%#)", (box, viewOf) => {
    expect(arrowsOf(viewOf(newStock()))).toEqual([`${stockBox} > ${box}`]);
  });

  test.each([
    ["join, size 1", (stock, other) => join(stock, other, (_left, key) => key)],
    ["leftJoin, size 2", (stock, other) => leftJoin(stock, other, (_left, key) => key)],
    ["intersect, size 1", intersect],
    ["except, size 1", except],
    ["union, size 2", (stock, other) => union([stock, other])],
  ])("draws both sources of %s", (box, viewOf) => {
    expect(arrowsOf(viewOf(newStock(), new HashTable([["figs", 1]])))).toEqual([
      `${stockBox} > ${box}`,
      `HashTable, size 1 > ${box}`,
    ]);
  });

  test("draws what callbacks and options read", () => {
    const [least, down, limit] = Object.entries({ least: 5, down: true, limit: 1 }).map(
      ([name, value]) => signal(value, { name }),
    );
    const hidden = new HashSet();
    const top = sortBy(newStock(), (left, key) => !hidden.has(key) && left, {
      descending: down,
      limit,
    });
    expect(arrowsOf(top)).toEqual([
      "HashSet, size 0 > sortBy, size 1",
      `${stockBox} > sortBy, size 1`,
      "signal 'down' > sortBy, size 1",
      "signal 'limit' > sortBy, size 1",
    ]);
    expect(arrowsOf(between(sortBy(newStock(), same), { from: least }))).toEqual([
      `${stockBox} > sortBy, size 2`,
      "signal 'least' > between, size 1",
      "sortBy, size 2 > between, size 1",
    ]);
  });

  test("draws all the groups of a groupBy as that view", () => {
    expect(arrowsOf(flatten(groupBy(newStock(), same)))).toEqual([
      `${stockBox} > groupBy, size 2`,
      "groupBy, size 2 > flatten, size 2",
    ]);
  });

  test("has the sizes of a batch in progress, all the way up", () => {
    const stock = newStock();
    const view = mapValues(filter(stock, Boolean), String);
    const total = computed(() => view.size);
    batch(() => {
      stock.set("kiwis", 1).set("limes", 0);
      expect(arrowsOf(total)).toEqual([
        "HashTable 'stock', size 4 > filter, size 3",
        "filter, size 3 > mapValues, size 3",
        "mapValues, size 3 > computed",
      ]);
    });
  });

  test("draws a view that is failing, and a stopped one with no source", () => {
    const failing = filter(newStock(), (left) => left < 5 || fail("too many"));
    expect(arrowsOf(failing)).toEqual([`${stockBox} > filter, size 1`]);
    expect(arrowsOf(computed(() => failedRows(failing)))).toContain("filter, size 1 > failedRows");
    const stopped = filter(newStock(), Boolean);
    stopped.stop();
    expect(graphOf(stopped)).toBe('flowchart LR\n  n0["filter, size 2"]');
  });

  test("draws the view behind an onDemand", () => {
    const stock = newStock();
    expect(arrowsOf(onDemand(() => filter(stock, Boolean), { keepFor: 0 }))).toEqual([
      `${stockBox} > filter, size 2`,
      "filter, size 2 > onDemand",
    ]);
  });

  test("runs no callback, and does not subscribe the effect that calls it", () => {
    const stock = newStock();
    const passes = vi.fn(() => true);
    const view = filter(stock, passes);
    const draw = vi.fn(() => graphOf(view));
    effect(draw);
    stock.set("kiwis", 1);
    expect([draw.mock.calls.length, passes.mock.calls.length]).toEqual([1, 3]);
  });
});
