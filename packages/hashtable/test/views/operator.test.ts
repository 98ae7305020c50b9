import { batch, computed, effect, signal } from "@tendril/core";
import {
  aggregate,
  filter,
  flatMap,
  groupBy,
  HashSet,
  HashTable,
  ignoreCase,
  indexBy,
  join,
  leftJoin,
  mapValues,
  sortBy,
  summarize,
} from "@tendril/hashtable";
import { describe, expect, test } from "vitest";
import { fail } from "#testing/failure";
import { range } from "#testing/range";
import { watch } from "#testing/watch";
import { listen } from "../support/listen.js";
import { contents, counted, numbered, order, tableOf } from "../support/rows.js";

const same = (value) => value;

test("a view's readers wake as a table's do", () => {
  const table = tableOf({ a: 2, b: 4, c: 1 });
  const even = filter(table, (value) => value % 2 === 0);
  const readers = [() => even.get("a"), () => even.has("a"), () => even.size, () => order(even)];
  const runs = [...readers, () => [...even]].map(watch);
  const lists = listen(even);
  const woken = (write) => {
    write();
    return [...runs.map((seen) => seen.splice(1).length), lists.splice(0).length].join("");
  };
  expect(woken(() => table.set("c", 3))).toBe("000000");
  expect(woken(() => table.set("b", 6))).toBe("000011");
  expect(woken(() => table.set("a", 8))).toBe("100011");
  expect(woken(() => table.set("c", 0))).toBe("001111");
  expect(woken(() => table.set("a", 1))).toBe("111111");
});

test("a change that leaves a view as it was goes no further", () => {
  const table = numbered(3);
  const below = counted(same);
  mapValues(
    mapValues(table, (value) => value % 2),
    below,
  );
  table.set(0, 2).set(1, 3);
  expect(below.calls).toBe(3);
});

test("a changed row checks the readers of its own key alone", () => {
  const keys = { hash: counted(same), equals: Object.is };
  const table = new HashTable(numbered(1000), { keys });
  const view = mapValues(table, same);
  for (const key of range(1000)) watch(() => view.get(key));
  keys.hash.calls = 0;
  table.set(5, -1);
  expect(keys.hash.calls).toBeLessThan(5);
});

test("a selection in a HashSet redoes one row", () => {
  const selected = new HashSet();
  const isSelected = counted((_row, id) => selected.has(id));
  const view = filter(numbered(1000), isSelected);
  selected.add(5).add(7).delete(5);
  expect([order(view), isSelected.calls]).toEqual(["7", 1003]);
});

test("a row stops following what its callback no longer reads", () => {
  const [table, other] = [numbered(1), signal(0)];
  const map = counted((value) => value || other.get());
  mapValues(table, map);
  table.set(0, 1);
  other.set(1);
  expect(map.calls).toBe(2);
});

test("a watched computed over a view is current inside a batch", () => {
  const table = numbered(3);
  const view = filter(table, (value) => value > 0);
  const size = computed(() => view.size);
  const seen = watch(() => size.get());
  batch(() => {
    table.set(0, 1);
    expect(size.get()).toBe(3);
    table.set(0, 0);
  });
  expect(seen).toEqual([2]);
});

test("reading one view in a batch leaves the others alone, and reading a computed does not", () => {
  const table = numbered(1);
  const map = counted(same);
  const [view] = [mapValues(table, same), mapValues(table, map)];
  batch(() => {
    table.set(0, 1);
    expect([view.get(0), map.calls]).toEqual([1, 1]);
    computed(() => 0).get();
    expect(map.calls).toBe(2);
  });
});

test("a loop over a view sees its own writes to the source, inside a batch too", () => {
  const table = numbered(4);
  const view = mapValues(table, same);
  const visited = [];
  batch(() => {
    for (const [key] of view) {
      visited.push(key);
      table.delete(key + 1);
    }
  });
  expect(visited).toEqual([0, 2]);
});

test("a stack of 10,000 views is updated and stopped without recursion", () => {
  const table = numbered(1);
  const stack = [table];
  for (const _ of range(10_000)) stack.push(mapValues(stack.at(-1), (value) => value + 1));
  const seen = watch(() => stack.at(-1).get(0));
  table.set(0, 1);
  batch(() => expect(table.set(0, 2) && stack.at(-1).get(0)).toBe(10_002));
  for (const view of stack.slice(1)) view.stop();
  expect(seen).toEqual([10_000, 10_001, 10_002]);
});

test("a callback may read a view that was made later", () => {
  const [table, later] = [numbered(2), signal()];
  const first = mapValues(table, (value, key) => [value, later.get()?.get(key)].join());
  later.set(mapValues(table, (value) => value * 10));
  const seen = watch(() => first.get(1));
  table.set(1, 2);
  expect(seen).toEqual(["1,10", "2,20"]);
});

test("a callback may write to another table, whose views follow", () => {
  const [table, log] = [numbered(1), numbered(0)];
  const logged = mapValues(log, same);
  mapValues(table, (value, key) => log.set(key, value).size);
  table.set(0, 5);
  expect(contents(logged)).toEqual({ 0: 5 });
});

test("a view that is stopped by its own callback finishes that change", () => {
  const table = numbered(1);
  const view = mapValues(table, (value) => (value === 1 ? view.stop() : value));
  batch(() => table.set(1, 1).set(2, 2));
  table.set(3, 3);
  expect(order(view)).toBe("012");
});

test("a view that stops while it has an error keeps the error", () => {
  const table = numbered(1);
  const view = filter(table, () => fail("broken"));
  view.stop();
  table.clear();
  expect(() => view.size).toThrow("broken");
});

test("a view is stopped if making it throws an effect's error", () => {
  const [table, other] = [numbered(1), signal(0)];
  effect(() => other.get() === 1 && fail("woken"));
  const map = counted(() => other.set(1));
  expect(() => mapValues(table, map)).toThrow("woken");
  table.set(1, 1);
  expect(map.calls).toBe(1);
});

test("an effect that met a view's error runs again when it is mended", () => {
  const [table, isBroken] = [numbered(1), signal(false)];
  const view = mapValues(table, (value) => (isBroken.get() ? fail("broken") : value));
  const seen = watch(() => view.get(0));
  expect(() => isBroken.set(true)).toThrow("broken");
  isBroken.set(false);
  expect(seen).toEqual([0, 0]);
});

describe("cycles", () => {
  test("a callback that reads its own view is an error that says so", () => {
    const table = numbered(0);
    const view = mapValues(table, (value) => value || view.size);
    table.set(0, 0);
    expect(() => view.size).toThrow(/mapValues: cycle/);
    table.set(0, 5);
    expect(view.get(0)).toBe(5);
  });

  test("callbacks that keep changing what they read end, and can be mended", () => {
    const [table, counter, limit] = [numbered(1), signal(0), signal(5)];
    const view = sortBy(table, (value) => value || counter.set(counter.get() + 1), { limit });
    expect(() => view.size).toThrow(/sortBy: cycle/);
    table.set(0, 1);
    expect(view.at(0)).toBe(1);
    limit.set(0);
    expect(view.size).toBe(0);
  });

  test.each([
    ["delete", (table) => table.delete(0)],
    ["clear", (table) => table.clear()],
    ["update", (table) => table.update(0, () => 9)],
    ["getOrInsert", (table) => table.getOrInsert(9, 9)],
    ["replace", (table) => table.replace([])],
    ["apply", (table) => table.apply([{ type: "delete", key: 0 }])],
  ])("%s is refused on a source that is several views away", (_name, write) => {
    const table = numbered(1);
    const view = mapValues(groupBy(mapValues(table, same), same).get(0), () => write(table));
    expect(() => view.size).toThrow("must not write to the view's own source");
    expect(contents(table)).toEqual({ 0: 0 });
  });
});

describe("what a view inherits", () => {
  const right = () => tableOf({ 1: "one" });
  const keepKeys = {
    filter: (table) => filter(table, () => true),
    sortBy: (table) => sortBy(table, () => 0),
    group: (table) => groupBy(table, () => 0).get(0),
  };

  test.each(
    Object.entries({
      ...keepKeys,
      mapValues: (table) => mapValues(table, same),
      join: (table) => join(table, right(), String),
      leftJoin: (table) => leftJoin(table, right(), String),
    }),
  )("%s keeps its source's key strategy", (_name, make) => {
    const table = tableOf({ Ann: 1 }, { keys: ignoreCase });
    const view = make(table);
    const seen = watch(() => view.has("BO"));
    table.set("Bo", 1);
    expect([view.has("ANN"), order(view), seen]).toEqual([true, "AnnBo", [false, true]]);
  });

  test.each(Object.entries({ ...keepKeys, indexBy: (table) => indexBy(table, () => "a") }))(
    "%s keeps its source's equals",
    (_name, make) => {
      const table = tableOf({ a: { n: 1 } }, { equals: (a, b) => a !== b && a.n === b.n });
      const view = make(table);
      const seen = watch(() => view.get("a").n);
      table.set("a", Object.assign(table.get("a"), { n: 2 }));
      batch(() => table.set("a", { n: 3 }) && view.size && table.set("a", { n: 2 }));
      expect(seen).toEqual([1, 2]);
    },
  );
});

describe("mapValues", () => {
  test("keeps the old result when equals finds no change", () => {
    const table = numbered(1);
    const view = mapValues(table, (n) => ({ odd: n % 2 }), { equals: (a, b) => a.odd === b.odd });
    const [first, lists] = [view.get(0), listen(view)];
    table.set(0, 2);
    expect(view.get(0)).toBe(first);
    expect(lists).toEqual([]);
  });

  test("makes an error from equals the row's error", () => {
    const table = numbered(1);
    const view = mapValues(table, same, { equals: (_a, b) => b === 13 && fail("unlucky") });
    table.set(0, 13);
    expect(() => view.size).toThrow("unlucky");
    table.set(0, 1);
    expect(view.get(0)).toBe(1);
  });

  test("holds undefined", () => {
    expect([...mapValues(numbered(1), () => {})]).toEqual([[0, undefined]]);
  });
});

test.each([
  [filter, [5], "test must be a function, got 5"],
  [mapValues, [], "map must be a function, got undefined"],
  [mapValues, [same, { equals: 5 }], "equals must be a function, got 5"],
  [indexBy, ["id"], 'keyOf must be a function, got "id"'],
  [indexBy, [same, { keys: 5 }], "keys must be an object with hash and equals functions, got 5"],
  [flatMap, [null], "entriesOf must be a function, got null"],
  [groupBy, [same, { name: 5 }], "name must be a string, got 5"],
  [aggregate, [same], "reducers must be an object of reducers, got undefined"],
  [summarize, [[]], "reducers must be an object of reducers, got an array"],
  [summarize, [{ n: same }], "reducers.n must be a reducer, such as count(), got a function"],
  [sortBy, [same, { descending: 1 }], "descending must be true or false, got 1"],
  [sortBy, [same, { compare: 1 }], "compare must be a function, got 1"],
  [sortBy, [same, { limit: "3" }], 'limit must be a number, or a Readable of one, got "3"'],
  [join, [new Map(), same], "right must be a HashTable, a view or a group, got an object"],
  [leftJoin, [numbered(0)], "rightKeyOf must be a function, got undefined"],
])("%o refuses a bad argument (%#)", (make, args, message) => {
  expect(() => make(numbered(1), ...args)).toThrow(new TypeError(`${make.name}: ${message}`));
});
