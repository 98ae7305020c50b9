import { batch, computed, effect, onCleanup, scope, signal } from "@tendril/core";
import { byValue, filter, HashSet, HashTable, ignoreCase, mapValues } from "@tendril/hashtable";
import { describe, expect, test, vi } from "vitest";
import { abandon, fail } from "#testing/failure";
import { range } from "#testing/range";
import { watch } from "#testing/watch";
import { listen } from "../support/listen.js";
import { counted, numbered, tableOf } from "../support/rows.js";
import { entriesOf, views } from "../support/views.js";

const same = (value) => value;
const picky = (value) => (value === 13 ? fail("unlucky") : value);

describe.each(views)("$name", ({ name, make, plain }) => {
  const expectCurrent = (view, rows) =>
    expect(new Map(entriesOf(view))).toEqual(new Map(plain([...rows])));

  test("starts in its source's order, and gives callbacks the value and the key", () => {
    const table = tableOf({ a: 8, b: 4, c: 30, d: 3 });
    const read = vi.fn(same);
    expect(entriesOf(make(table, read))).toEqual(plain([...table]));
    expect(read.mock.calls).toEqual([...table].map(([key, value]) => [value, key]));
  });

  test("is current inside a batch and a transaction, and after a failed one", () => {
    const table = numbered(5);
    const view = make(table, same);
    batch(() => {
      expectCurrent(view, table.set(0, 10));
      abandon(() => {
        table.set(9, 30).delete(2);
        expectCurrent(view, table);
      });
      expectCurrent(view, table);
    });
  });

  test("wakes once an effect that reads it and its source, and they agree", () => {
    const table = numbered(5);
    const view = make(table, same);
    const seen = watch(() => expectCurrent(view, table));
    table.set(1, 10).delete(2);
    expect(seen).toHaveLength(3);
  });

  test("wakes nobody for a failed transaction, and calls back only if it was read inside", () => {
    const table = numbered(5);
    const read = counted(same);
    const view = make(table, read);
    const [seen, lists] = [watch(() => entriesOf(view)), listen(view)];
    abandon(() => table.set(1, 10).clear());
    expect(read.calls).toBe(5);
    abandon(() => {
      table.set(1, 10).delete(2);
      entriesOf(view);
    });
    // The rows of a join track the right table, and tracked rows are redone after a rollback.
    expect([read.calls, seen.length, lists]).toEqual([/join/i.test(name) ? 8 : 6, 1, []]);
    expect(entriesOf(view)).toEqual(seen[0]);
  });

  test("calls back once for each changed row and batch, and never for one that leaves", () => {
    const table = numbered(1000);
    const read = vi.fn(same);
    const view = make(table, read);
    watch(() => view.size);
    read.mockClear();
    table.set(1, 2001).set(1000, 1000).delete(2);
    batch(() => {
      table.set(3, 2002).set(3, 2003).set(4, 2004).delete(4);
      table.set(5, 2005).set(5, 5).set(1001, 2006).delete(1001);
    });
    expectCurrent(view, table);
    expect(read.mock.calls).toEqual([
      [2001, 1],
      [1000, 1000],
      [2003, 3],
    ]);
  });

  test("redoes only the rows that read what changed", () => {
    const table = numbered(100);
    const [bump, others] = [signal(0), new HashTable()];
    const bumped = computed(() => bump.get());
    const read = vi.fn((value, key) => (key === 7 ? bumped.get() : others.get(key)) * 0 || value);
    make(table, read);
    const redone = (write) => {
      read.mockClear();
      batch(write);
      return read.mock.calls.map(([, key]) => key);
    };
    expect(redone(() => bump.set(1))).toEqual([7]);
    expect(redone(() => others.set(9, 1).set(-1, 1))).toEqual([9]);
    expect(redone(() => others.set(9, 2).set(9, 1))).toEqual([]);
    expect(redone(() => others.set(9, 3) && table.set(9, 900))).toEqual([9]);
    expect(redone(() => others.set(9, 4) && table.delete(9))).toEqual([]);
    expect(redone(() => others.set(9, 5))).toEqual([]);
  });

  test("does not need the old row to be intact", () => {
    const rows = range(4, (n) => ({ n }));
    const table = new HashTable(rows.entries(), { equals: () => false });
    const view = make(table, (row) => row.n);
    rows[0].n = 10;
    table.set(0, rows[0]);
    Object.defineProperty(rows[2], "n", { get: () => fail("read a row that had left") });
    table.delete(2);
    expect(new Map(entriesOf(view))).toEqual(new Map(entriesOf(make(table, (row) => row.n))));
  });

  test("throws a row's error at every read, until the row is mended or removed", () => {
    const table = numbered(5);
    const [view, sibling] = [make(table, picky), make(table, same)];
    const below = mapValues(view, same);
    table.set(1, 13).set(2, 13).set(3, 16);
    const reads = [(v) => v.get(0), (v) => v.has(0), (v) => v.size, (v) => v.keys(), (v) => [...v]];
    for (const read of reads) {
      for (const failed of [view, below]) expect(() => read(failed)).toThrow("unlucky");
    }
    table.set(1, 14);
    expect(() => view.size).toThrow("unlucky");
    expectCurrent(sibling, table);
    table.delete(2);
    for (const mended of [view, below]) expectCurrent(mended, table);
  });

  test("fails its listeners as effects, and then gives them the net change", () => {
    const table = numbered(5);
    const [view, onError] = [make(table, picky), vi.fn()];
    const replica = new HashTable(view);
    const listener = vi.fn((changes) => replica.apply(changes));
    scope(() => view.onChange(listener), { onError });
    table.set(1, 13).set(2, 18).delete(3);
    expect(onError).toHaveBeenCalledExactlyOnceWith(new Error("unlucky"));
    expect(() => view.onChange(() => {})).toThrow("unlucky");
    table.set(1, 1);
    expect(listener).toHaveBeenCalledOnce();
    expectCurrent(replica, table);
  });

  test("can be made over a bad row, and has its error undone or restored by a rollback", () => {
    const table = numbered(3).set(1, 13);
    const view = make(table, picky);
    abandon(() => expectCurrent(view, table.set(1, 1)));
    expect(() => view.size).toThrow("unlucky");
    table.set(1, 1);
    abandon(() => expect(() => table.set(2, 13) && view.size).toThrow("unlucky"));
    expectCurrent(view, table);
  });

  test("refuses a write to its source from a callback, and says so", () => {
    const table = tableOf({ a: 2 }, { name: "rows" });
    const view = make(table, (value) => table.set("b", 4) && value, { name: "mine" });
    expect(() => view.size).toThrow(
      `${name.split(" ")[0]} "mine": a callback must not write to the view's own source, HashTable "rows"`,
    );
    expect(table.size).toBe(1);
  });

  test.each([
    ["stop()", (create) => create((view) => view.stop())],
    ["Symbol.dispose", (create) => create((view) => view[Symbol.dispose]())],
    ["its owner's end", (create) => scope(() => create(() => {}))()],
  ])("keeps its last contents after %s", (_name, run) => {
    const [table, other] = [numbered(5), signal(0)];
    const read = counted((value) => value + other.get());
    let view;
    batch(() =>
      run((stop) => {
        view = make(table, read);
        table.set(5, 6);
        stop(view);
      }),
    );
    const last = [...table];
    table.set(0, 10).delete(1);
    other.set(1);
    view.stop();
    expectCurrent(view, last);
    expect(read.calls).toBe(6);
  });

  test("does not keep what a failed transaction wrote, if it was stopped or made in it", () => {
    const table = numbered(5);
    const stopped = make(table, same);
    let made;
    abandon(() => {
      table.set(9, 10).delete(2);
      stopped.stop();
      made = make(table, same);
    });
    expectCurrent(stopped, table);
    expectCurrent(made, table);
    expectCurrent(made, table.set(1, 12));
  });

  test("stops what a row's callback made when the row changes or leaves, or the view stops", () => {
    const table = numbered(4);
    const ended = [];
    const view = make(table, (value) => {
      onCleanup(() => ended.push(value));
      return value;
    });
    table.set(0, 10).delete(1);
    expect(ended).toEqual([0, 1]);
    view.stop();
    expect(ended.slice(2).sort()).toEqual([10, 2, 3]);
  });

  test("does not subscribe the effect that makes it", () => {
    const [table, other] = [numbered(3), signal(0)];
    const seen = watch(() => make(table, (value) => value + other.get()));
    table.set(0, 5);
    other.set(1);
    expect(seen).toHaveLength(1);
  });

  test.each([
    ["a fresh but equal key", byValue, ["a"], ["a"]],
    ["another spelling", ignoreCase, "a", "A"],
  ])("can be replayed when a row comes back under %s", (_name, keys, before, after) => {
    const table = new HashTable([[before, 2]], { keys });
    const view = make(table, same);
    const pairs = [view, filter(view, () => true)].map((source) => {
      const replica = new HashTable(source, { keys: keys === byValue ? keys : looseCase });
      source.onChange((changes) => replica.apply(changes));
      return [source, replica];
    });
    batch(() => table.delete(before) && table.set(after, 4));
    for (const [source, replica] of pairs) {
      expect([...replica.values()]).toEqual([...source.values()]);
    }
  });

  test("refuses bad arguments with a TypeError", () => {
    for (const source of [new Map(), new HashSet(), null, [[1, 2]]]) {
      expect(() => make(source, same, { name: "v" })).toThrow(
        /"v": source must be a HashTable, a view or a group/,
      );
    }
    expect(() => make(numbered(1), same, 5)).toThrow(TypeError);
  });
});

/** `ignoreCase`, for views whose keys may be numbers. */
const looseCase = {
  hash: (key) => ignoreCase.hash(String(key)),
  equals: (a, b) => ignoreCase.equals(String(a), String(b)),
};

test("an effect made by a row's callback runs on its own, and its error goes to the view's scope", () => {
  const [table, other, onError] = [numbered(1), signal(0), vi.fn()];
  const map = counted(() => effect(() => picky(other.get())));
  scope(() => mapValues(table, map), { onError });
  table.set(1, 1);
  other.set(13);
  expect([map.calls, onError.mock.calls.length]).toEqual([2, 2]);
});

test("a row whose effect throws in its first run fails until the row changes", () => {
  const [table, other] = [new HashTable(), signal(13)];
  const view = mapValues(table, () => effect(() => picky(other.get())));
  table.set(1, 1);
  other.set(0);
  expect(() => view.size).toThrow("unlucky");
  table.set(1, 2);
  expect(view.size).toBe(1);
});
