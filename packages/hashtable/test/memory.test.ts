import { batch, computed, effect, scope, signal, transaction } from "@tendril/core";
import {
  byValue,
  count,
  filter,
  groupBy,
  HashTable,
  mapValues,
  sortBy,
  summarize,
} from "@tendril/hashtable";
import { describe, expect, test } from "vitest";
import { abandon } from "#testing/failure";
import { retainedBytes, survivors } from "#testing/memory";
import { range } from "#testing/range";
import { watch } from "#testing/watch";
import { numbered } from "./support/rows.js";
import { views } from "./support/views.js";

const MEGABYTE = 2 ** 20;

/** Gives `work` a function that marks objects, and counts those that outlive it. */
async function leaked(work) {
  const references = [];
  const kept = work((object) => {
    references.push(new WeakRef(object));
    return object;
  });
  expect(references).not.toHaveLength(0);
  // What `work` returns is still in use, and so is read after the collection.
  return [await survivors(references), kept][0];
}

describe.each([
  ["no strategy", undefined],
  ["a strategy", byValue],
])("a table with %s", (_name, keys) => {
  const create = () => new HashTable(null, { keys });

  test.each([
    ["alone", (write) => write()],
    ["in a transaction", transaction],
    ["and failing to add more", (write, add) => [write(), abandon(add)]],
  ])("lets go of what it has lost, %s, while it is watched", async (_how, run) => {
    const work = (mark) => {
      const table = create();
      const add = () => {
        for (const id of range(50)) table.set(mark({ id }), mark({}));
      };
      add();
      effect(() => void [...table].length);
      table.onChange(() => {});
      run(
        () =>
          table
            .set(0, mark({}))
            .set(0, 0)
            .replace([[1, 1]]),
        add,
      );
      return table;
    };
    expect(await leaked(work)).toBe(0);
  });

  test("lets go of stopped readers and listeners, and of computeds that nothing watches", async () => {
    const table = create();
    const work = (mark) => {
      const read = () => [table.get(mark({})), table.has(mark({})), table.size, ...table];
      effect(mark(() => void read()))();
      mark(computed(read)).get();
      table.onChange(mark(() => {}))();
    };
    expect(await leaked(work)).toBe(0);
    expect(table.size).toBe(0);
  });

  test("keeps nothing of 20,000 absent keys that were read in each way", async () => {
    const [table, wanted] = [create(), signal(-1)];
    effect(() => void table.get(wanted.get()));
    const bytes = await retainedBytes(() => {
      scope(() => {
        for (let key = 0; key < 20_000; key++) effect(() => void table.has(key));
      })();
      for (let key = 0; key < 20_000; key++) {
        computed(() => table.get(key)).get();
        wanted.set(key);
      }
    });
    expect(bytes).toBeLessThan(MEGABYTE);
    expect(table.size + wanted.get()).toBe(19_999);
  });

  test("gives its room back when it is emptied", async () => {
    const table = create();
    const bytes = await retainedBytes(() => {
      for (let key = 0; key < 100_000; key++) table.set(key, key);
      for (const key of table.keys()) table.delete(key);
    });
    expect([bytes < MEGABYTE, table.size]).toEqual([true, 0]);
  });
});

describe.each(views)("$name", ({ make }) => {
  const read = (row) => row.n;
  const fill = (table, mark) => {
    for (const n of range(100)) table.set(mark({}), mark({ n }));
    return table;
  };

  test("once stopped, neither holds its source and callback nor is held by them", async () => {
    const other = signal(0);
    const work = (mark) => {
      const [dropped, kept] = [mark(numbered(10)), numbered(10)];
      const pair = [dropped, kept].map((table) => make(table, mark(adding(other))));
      for (const view of pair) view.stop();
      mark(pair[1]);
      return [pair[0], kept, other];
    };
    expect(await leaked(work)).toBe(0);
  });

  test("lets go of rows that have left, or were undone", async () => {
    const work = (mark) => {
      const table = fill(new HashTable(), mark);
      const view = make(table, read);
      effect(() => void [...view]);
      table.clear();
      abandon(() => fill(table, mark) && view.size);
      return [table, view];
    };
    expect(await leaked(work)).toBe(0);
  });

  test("holds O(rows) however many writes go by unread, in one batch too", () => {
    const table = numbered(10);
    const view = make(table, (value) => value);
    const churn = () => {
      for (let n = 10; n < 10_000; n++) table.set(n, n).delete(n - 1);
    };
    const before = heapNow();
    churn();
    const growth = batch(() => {
      churn();
      return heapNow() - before;
    });
    expect(growth).toBeLessThan(MEGABYTE * 0.75);
    expect(view.size).toBeGreaterThan(0);
  });
});

const adding = (other) => (value) => value + other.get();

function heapNow() {
  globalThis.gc();
  return process.memoryUsage().heapUsed;
}

test("rows that read nothing reactive, or all read one signal, carry no state of their own", async () => {
  const [table, other] = [numbered(50_000), signal(false)];
  const kept = [];
  const plain = await retainedBytes(() => kept.push(filter(table, () => false)));
  const tracked = await retainedBytes(() => kept.push(filter(table, () => other.get())));
  expect([plain < MEGABYTE / 4, tracked < MEGABYTE / 4, kept.length]).toEqual([true, true, 2]);
});

test("a stopped window lets go of the rows outside it", async () => {
  const work = (mark) => {
    const table = numbered(100, (n) => (n < 3 ? { n } : mark({ n })));
    const view = sortBy(table, (row) => row.n, { limit: 3 });
    view.stop();
    return view;
  };
  expect(await leaked(work)).toBe(0);
});

test("a group that has gone is released, with the views that were made for it", async () => {
  const work = (mark) => {
    const table = numbered(10);
    const groups = groupBy(table, (value) => value);
    const sizes = mapValues(groups, (group) => mark(summarize(mark(group), { n: count() })));
    watch(() => [...sizes.values()].map((size) => size.get().n));
    table.clear();
    return [table, sizes];
  };
  expect(await leaked(work)).toBe(0);
});

test("a summary lets go of what its reducer selected from a row that has left", async () => {
  const start = () => ({ add() {}, remove() {}, result: () => 0 });
  const work = (mark) => {
    const table = numbered(10, (n) => (n === 4 ? mark({}) : {}));
    const summary = summarize(table, { none: { select: (row) => row, start } });
    table.delete(4);
    return [table, summary];
  };
  expect(await leaked(work)).toBe(0);
});

test("a computed that asked for a key, and is no longer watched, does not hold its row", async () => {
  const work = (mark) => {
    const table = numbered(1, () => mark({}));
    const isThere = computed(() => table.has(0));
    effect(() => void isThere.get())();
    table.delete(0);
    return [table, isThere];
  };
  expect(await leaked(work)).toBe(0);
});
