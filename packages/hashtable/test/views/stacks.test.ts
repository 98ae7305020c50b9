import { batch, computed, effect, scope, signal, transaction } from "@tendril/core";
import {
  aggregate,
  byValue,
  count,
  filter,
  flatMap,
  groupBy,
  HashTable,
  indexBy,
  join,
  leftJoin,
  mapValues,
  max,
  min,
  sortBy,
  sum,
  summarize,
} from "@tendril/hashtable";
import fc from "fast-check";
import { expect, test } from "vitest";

// Every layer turns a table of numbers into another, so that layers stack in any order. `live`
// builds the views, and `plain` recomputes the same entries from arrays. A value of 13 is poison.

const byKey = (entries) => [...entries].sort(([a], [b]) => a - b);
const grouped = (entries, keyOf) => {
  const groups = new Map();
  for (const entry of entries)
    groups.set(keyOf(entry[1]), [...(groups.get(keyOf(entry[1])) ?? []), entry]);
  return [...groups];
};
const total = (entries) => entries.reduce((sum, [, value]) => sum + value, 0);
const ranked = (entries, sign) => [...entries].sort((a, b) => sign * (a[1] - b[1] || a[0] - b[0]));
const picky = (value) => {
  if (value === 13) throw new Error("poison");
  return value;
};

const layers = {
  filter: {
    live: (source) => filter(source, (value) => value % 3 !== 0),
    plain: (rows) => rows.filter(([, value]) => value % 3 !== 0),
  },
  filterBySignal: {
    live: (source, { dial }) => filter(source, (value) => value % 2 === 0 || value > dial.get()),
    plain: (rows, { dial }) => rows.filter(([, value]) => value % 2 === 0 || value > dial),
  },
  filterByOwnMean: {
    live(source) {
      const all = summarize(source, { total: sum((value) => value), rows: count() });
      const mean = computed(() => all.get().total / all.get().rows);
      return filter(source, (value) => value >= mean.get());
    },
    plain: (rows) => rows.filter(([, value]) => value >= total(rows) / rows.length),
  },
  mapPoison: {
    live: (source) => mapValues(source, (value, key) => picky(value) + key),
    plain: (rows) => rows.map(([key, value]) => [key, picky(value) + key]),
  },
  indexBy: {
    live: (source) => indexBy(source, (value, key) => key * 2 + (value % 2)),
    plain: (rows) => rows.map(([key, value]) => [key * 2 + (value % 2), value]),
  },
  flatMap: {
    live: (source) =>
      flatMap(source, (value) => [value % 5, value % 7].map((key) => [key, key + 1])),
    plain: (rows) => [
      ...new Map(rows.flatMap(([, value]) => [value % 5, value % 7].map((key) => [key, key + 1]))),
    ],
  },
  aggregate: {
    live: (source) =>
      mapValues(
        aggregate(source, (value) => value % 3, {
          total: sum(picky),
          least: min((value) => value),
          most: max((value) => value),
        }),
        ({ total, least, most }) => total + 2 * most - least,
      ),
    plain: (rows) =>
      grouped(rows, (value) => picky(value) % 3).map(([key, group]) => {
        const values = group.map(([, value]) => value);
        return [key, total(group) + 2 * Math.max(...values) - Math.min(...values)];
      }),
  },
  pickyReducer: {
    live(source) {
      const start = () => {
        let total = 0;
        return {
          add(input) {
            total += input;
            picky(input);
          },
          remove(input) {
            total -= input;
          },
          result: () => total,
        };
      };
      const totals = aggregate(source, (value) => value % 2, {
        total: { select: (value) => value, start },
      });
      return mapValues(totals, ({ total }) => total);
    },
    plain: (rows) =>
      grouped(rows, (value) => picky(value) % 2).map(([key, group]) => [key, total(group)]),
  },
  bestOfGroups: {
    live: (source) =>
      mapValues(
        mapValues(
          groupBy(source, (value) => value % 3),
          (group) => sortBy(group, (value) => value, { descending: true, limit: 2 }),
        ),
        (best) => total([...best]),
      ),
    plain: (rows) =>
      grouped(rows, (value) => value % 3).map(([key, group]) => [
        key,
        total(ranked(group, -1).slice(0, 2)),
      ]),
  },
  summaryInRow: {
    live: (source) =>
      mapValues(
        groupBy(source, (value) => picky(value) % 2),
        (group) => summarize(group, { total: sum((value) => value) }).get().total,
      ),
    plain: (rows) =>
      grouped(rows, (value) => picky(value) % 2).map(([key, group]) => [key, total(group)]),
  },
  sortAll: {
    isSorted: true,
    live: (source, { dial }) => sortBy(source, (value, key) => [(value + dial.get()) % 6, key]),
    plain: (rows, { dial }) =>
      [...rows].sort((a, b) => ((a[1] + dial) % 6) - ((b[1] + dial) % 6) || a[0] - b[0]),
  },
  window: {
    isSorted: true,
    live: (source, { dial }) =>
      sortBy(source, (value, key) => [value, key], { offset: dial, limit: 3 }),
    plain: (rows, { dial }) => ranked(rows, 1).slice(dial, dial + 3),
  },
  pickyComparator: {
    isSorted: true,
    live: (source) =>
      sortBy(source, (value, key) => [value, key], {
        compare: (a, b) => picky(a[0]) - picky(b[0]) || a[1] - b[1],
        descending: true,
        limit: 4,
      }),
    plain(rows) {
      if (rows.length > 1) for (const [, value] of rows) picky(value);
      return ranked(rows, -1).slice(0, 4);
    },
  },
  join: {
    live: (source, { other }) =>
      mapValues(
        join(source, other, (value) => value % 4),
        ([a, b]) => a + b,
      ),
    plain: (rows, { other }) =>
      rows
        .filter(([, value]) => other.has(value % 4))
        .map(([key, value]) => [key, value + other.get(value % 4)]),
  },
  joinToOwnGroups: {
    live: (source) =>
      mapValues(
        leftJoin(
          source,
          groupBy(source, (value) => value % 4),
          (_value, key) => key % 4,
        ),
        ([value, group]) => value + (group?.size ?? 0),
      ),
    plain: (rows) =>
      rows.map(([key, value]) => [
        key,
        value + rows.filter(([, other]) => other % 4 === key % 4).length,
      ]),
  },
};

const key = fc.nat(7);
const { step } = fc.letrec((tie) => ({
  step: fc.oneof(
    { depthSize: "small", maxDepth: 3 },
    { weight: 6, arbitrary: fc.tuple(fc.constant("set"), key, fc.nat(14)) },
    { weight: 3, arbitrary: fc.tuple(fc.constant("delete"), key) },
    { weight: 1, arbitrary: fc.tuple(fc.constant("dial"), fc.nat(4)) },
    { weight: 1, arbitrary: fc.tuple(fc.constant("other"), fc.nat(3), fc.option(fc.nat(3))) },
    { weight: 3, arbitrary: fc.tuple(fc.constant("read"), fc.nat(3)) },
    {
      weight: 5,
      arbitrary: fc.tuple(
        fc.constantFrom("batch", "commit", "abort", "abort"),
        fc.array(tie("step"), { maxLength: 6 }),
      ),
    },
  ),
}));

const attempt = (read) => {
  try {
    return read();
  } catch (error) {
    if (error.message !== "poison") throw error;
    return "poison";
  }
};

function runProgram(names, initial, steps, isWatched, keys) {
  const table = new HashTable(initial, { keys });
  const inputs = { dial: signal(1), other: new HashTable([[0, 1]]) };
  let model = { rows: new Map(initial), dial: 1, other: new Map([[0, 1]]) };

  const arrange = (level, entries) =>
    layers[names[level]].isSorted ? [...entries] : byKey(entries);
  const expected = (level) =>
    attempt(() =>
      arrange(
        level,
        names
          .slice(0, level + 1)
          .reduce((rows, name) => layers[name].plain(rows, model), [...model.rows]),
      ),
    );
  const views = [];
  const actual = (level) => attempt(() => arrange(level, views[level]));
  const watchers = [];

  const stop = scope(
    () => {
      for (const name of names) views.push(layers[name].live(views.at(-1) ?? table, inputs));
      if (isWatched) views.forEach(watch);
    },
    { onError: (error) => expect(error.message).toBe("poison") },
  );

  function watch(view, level) {
    const watcher = { level, runs: 0, seen: undefined, one: undefined, replica: undefined };
    effect(() => {
      watcher.seen = actual(level);
    });
    effect(() => {
      watcher.runs++;
      watcher.one = attempt(() => view.get(2));
    });
    if (expected(level) !== "poison") {
      watcher.replica = new HashTable(view);
      view.onChange((changes) => {
        for (const change of changes) expect(watcher.replica.get(change.key)).toBe(change.previous);
        watcher.replica.apply(changes);
      });
    }
    watchers.push(watcher);
  }

  function play([kind, first, second]) {
    if (kind === "set") {
      model.rows.set(first, second);
      table.set(first, second);
    } else if (kind === "delete") {
      model.rows.delete(first);
      table.delete(first);
    } else if (kind === "dial") {
      model.dial = first;
      inputs.dial.set(first);
    } else if (kind === "other") {
      for (const other of [model.other, inputs.other])
        second === null ? other.delete(first) : other.set(first, second);
    } else if (kind === "read") {
      expect(actual(first % names.length)).toEqual(expected(first % names.length));
    } else if (kind === "abort") {
      const before = structuredClone(model);
      const refusal = new Error("abort");
      try {
        transaction(() => {
          first.forEach(play);
          throw refusal;
        });
      } catch (error) {
        if (error !== refusal) throw error;
      }
      model = before;
    } else {
      (kind === "batch" ? batch : transaction)(() => first.forEach(play));
    }
  }

  for (const next of steps) {
    const before = watchers.map(({ one, runs }) => ({ one, runs }));
    play(next);
    expect([...table]).toEqual([...model.rows]);
    watchers.forEach(({ level, seen, one, runs, replica }, index) => {
      expect(seen).toEqual(expected(level));
      if (seen === "poison") return;
      expect(one).toBe(new Map(seen).get(2));
      expect(runs - before[index].runs).toBe(one === before[index].one ? 0 : 1);
      if (replica) expect(byKey(replica)).toEqual(byKey(seen));
    });
  }
  for (const level of names.keys()) expect(actual(level)).toEqual(expected(level));
  stop();
}

test("random stacks of views equal recomputation, watched or not, through batches and failed transactions", () => {
  fc.assert(
    fc.property(
      fc.array(fc.constantFrom(...Object.keys(layers)), { minLength: 1, maxLength: 4 }),
      fc.array(fc.tuple(key, fc.nat(12)), { maxLength: 8 }),
      fc.array(step, { maxLength: 25, size: "medium" }),
      fc.boolean(),
      fc.constantFrom(undefined, byValue, { hash: () => 1, equals: Object.is }),
      runProgram,
    ),
    { numRuns: Number(process.env.RUNS ?? 600) },
  );
});

test.each([
  ["removed", (table) => table.delete("b"), [0, 2]],
  ["moved", (table) => table.set("b", 5), [0, 2, 5]],
])(
  "a view stopped in a failed transaction is in order, though its source had %s a row without it",
  (_, write, expected) => {
    const table = new HashTable(Object.entries({ a: 0, b: 1, c: 2 }));
    const sorted = sortBy(table, (value) => value);
    const all = filter(sorted, () => true);
    batch(() => {
      write(table);
      expect(sorted.toArray()).toEqual(expected);
      const stopAndFail = () => {
        all.stop();
        throw new Error("undone");
      };
      expect(() => transaction(stopAndFail)).toThrow("undone");
    });
    expect([...all.values()]).toEqual(expected);
  },
);

test("a transaction shows no view the earlier writes of its batch, unless a read has shown one", () => {
  const table = new HashTable([["a", 0]]);
  const seen = [];
  mapValues(table, (value) => seen.push(value));
  batch(() => {
    table.set("a", 1);
    transaction(() => table.set("a", 2));
  });
  expect(seen).toEqual([0, 2]);
});

test("a view stopped in a failed savepoint keeps its order when its source then catches up", () => {
  const table = new HashTable(Object.entries({ a: 0, b: 1, c: 2 }));
  const sorted = sortBy(table, (value) => value);
  const all = filter(sorted, () => true);
  transaction(() => {
    table.delete("b");
    const stopAndFail = () => {
      all.stop();
      throw new Error("undone");
    };
    expect(() => transaction(stopAndFail)).toThrow("undone");
    expect(sorted.toArray()).toEqual([0, 2]);
  });
  expect([...all.values()]).toEqual([0, 1, 2]);
});
