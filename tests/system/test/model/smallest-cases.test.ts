import { batch, computed, effect, signal } from "@tendril/core";
import {
  count,
  filter,
  groupBy,
  HashTable,
  ignoreCase,
  mapValues,
  sortBy,
  summarize,
  union,
} from "@tendril/hashtable";
import { Queue } from "@tendril/queue";
import { expect, test, vi } from "vitest";
import { thrownBy } from "#testing/failure";
import { survivors } from "#testing/memory";
import { abandoned } from "../faults/injection.js";
import { picky } from "./values.js";

// Rare orders of events, each cut down from a random program.

test("a sorted view reports a key that came back in another spelling as one change", () => {
  const table = new HashTable([["a", 1]], { keys: ignoreCase });
  const listener = vi.fn();
  sortBy(table, (value) => value).onChange(listener);
  batch(() => {
    table.delete("a");
    table.set("A", 2);
  });
  expect(listener.mock.calls).toEqual([[[{ type: "update", key: "A", value: 2, previous: 1 }]]]);
});

test("a computed that iterates a table stays current after its last watcher has gone", () => {
  const table = new HashTable([["a", 1]]);
  const keys = computed(() => [...table.keys()].join());
  keys.subscribe(() => {})();
  for (const key of ["b", "c"]) {
    table.set(key, 1);
    expect(keys.get()).toBe([...table.keys()].join());
  }
});

test("a key's reader that began in a failed transaction sleeps through the next one", () => {
  const table = new HashTable([["a", 1]], { equals: () => false });
  const read = vi.fn(() => table.get("a"));
  abandoned(() => {
    table.set("a", 2);
    effect(read);
  });
  read.mockClear();
  abandoned(() => table.set("a", 3));
  expect(read).not.toHaveBeenCalled();
});

test("a view that is stopped in a failed transaction does not keep an abandoned row's error", () => {
  const table = new HashTable([["a", 1]]);
  const view = mapValues(table, picky);
  abandoned(() => {
    table.set("a", 7);
    view.stop();
  });
  expect([...view]).toEqual([["a", 1]]);
});

test("a summary that is made and stopped in a failed transaction gives the record of no rows", () => {
  let summary;
  abandoned(() => {
    summary = summarize(new HashTable([["a", 1]]), { rows: count() });
    summary.stop();
  });
  expect(summary.get()).toEqual({ rows: 0 });
});

test.each([
  ["a key", ({ table }) => table.get("a")],
  ["the size", ({ table }) => table.size],
  ["the entries", ({ table }) => [...table]],
  ["a position", ({ sorted }) => sorted.at(0)],
  ["a queue", ({ queue }) => queue.size],
])("effects that read %s in failing transactions do not wake each other", (_what, read) => {
  const table = new HashTable();
  const parts = { table, sorted: sortBy(table, Number), queue: new Queue() };
  const attempt = vi.fn(() =>
    abandoned(() => [table.set("a", 1), parts.queue.push(1), read(parts)]),
  );
  effect(attempt);
  effect(attempt);
  expect(attempt).toHaveBeenCalledTimes(2);
  batch(() => [table.set("a", 2), parts.queue.push(2)]);
  expect(attempt).toHaveBeenCalledTimes(4);
});

test("views that come to read each other settle on an error after a few runs, and recover", () => {
  const table = new HashTable([1, 2, 3].map((n) => [n, n]));
  const target = signal(undefined);
  const size = computed(() => target.get()?.size);
  const keyOf = vi.fn((value) => value + (size.get() ?? 0));
  const sorted = sortBy(table, keyOf);
  const last = filter(sorted, (_value, key) => sorted.indexOf(key) >= 0);
  target.set(last);
  expect(() => last.size).toThrow("cycle");
  expect(keyOf.mock.calls.length).toBeLessThan(50);
  target.set(undefined);
  expect(last.size).toBe(3);
});

test("a row that listens to its group recovers when another row of the source is mended", () => {
  const table = new HashTable([["a", 7]]);
  const listening = mapValues(groupBy(table, picky), (group) => void group.onChange(() => {}));
  table.set("b", 1);
  table.delete("a");
  expect([...listening.keys()]).toEqual([1]);
});

test("a view that catches up ahead of its turn is no cycle to an earlier view that reads it", () => {
  const [rows, prices] = [new HashTable([["a", 1]]), new HashTable()];
  const target = signal(undefined);
  const earlier = mapValues(rows, () => target.get()?.size);
  const rate = computed(() => 2);
  const later = mapValues(prices, (price) => price * rate.get());
  batch(() => {
    prices.set("a", 5);
    target.set(later);
    expect(later.get("a")).toBe(10);
  });
  expect(earlier.get("a")).toBe(1);
});

test("a row that met a cycle is redone, though the view that refused it never failed", () => {
  const table = new HashTable([[1, 1]]);
  const isOpen = signal(true);
  let peek = () => {};
  const first = filter(table, () => {
    try {
      peek();
    } catch {
      // It leaves this view sound.
    }
    return isOpen.get();
  });
  const second = mapValues(table, () => first.size);
  peek = () => second.has(1);
  batch(() => {
    table.set(1, 2);
    first.has(1);
    peek = () => {};
  });
  expect([...second]).toEqual([[1, 1]]);
});

test("an iterating effect made in a failed transaction sleeps through writes that cancel out", () => {
  const table = new HashTable([[1, "a"]]);
  const seen = [];
  abandoned(() => effect(() => seen.push([...table.values()])));
  batch(() => table.set(1, "b").set(1, "a"));
  expect(seen).toEqual([["a"]]);
});

/** Rows that read a computed, which can be aimed at a summary of those same rows. */
function tangle(size: number, read = (slot) => slot.get()) {
  const table = new HashTable(Array.from({ length: size }, (_, n) => [n, n]));
  const target = signal(undefined);
  const slot = computed(() => target.get()?.get().rows ?? 0);
  let calls = 0;
  // It stops reading in the end, so that a runaway fails the test and does not hang it.
  const map = (value) => (++calls > 1e5 ? value : value + read(slot));
  const view = mapValues(table, map, { equals: () => false });
  return {
    table,
    target,
    slot,
    view,
    summary: summarize(view, { rows: count() }),
    calls: () => calls,
  };
}

test("a cycle that a row's effect is the first to meet leaves no error once it has gone", () => {
  const { table, target, slot, view, summary } = tangle(1);
  filter(table, () =>
    effect(() => {
      try {
        slot.get();
      } catch {
        // It leaves this view sound.
      }
    }),
  );
  batch(() => {
    table.set(1, 1).set(2, 2);
    target.set(summary);
    expect(() => view.size).toThrow("cycle");
    target.set(undefined);
  });
  expect([...view]).toEqual([...table]);
});

test("a cycle that a later view reads costs a few calls for each row", () => {
  const { table, target, slot, view, summary, calls } = tangle(200);
  const later = mapValues(table, () => slot.get());
  table.set(0, 1);
  batch(() => {
    table.set(0, 0);
    target.set(summary);
  });
  expect(() => later.size).toThrow("cycle");
  expect(calls()).toBeLessThan(200 * 10);
  target.set(undefined);
  expect([...view]).toEqual([...table]);
});

test("a cycle whose rows throw a new error each time ends, and then recovers", () => {
  const { table, target, slot, view, summary, calls } = tangle(2, (slot) => {
    try {
      return slot.get();
    } catch (cause) {
      throw new Error("no answer, for a cycle", { cause });
    }
  });
  const later = mapValues(table, () => slot.get());
  batch(() => {
    table.set(0, 1);
    target.set(summary);
  });
  expect(() => later.size).toThrow("cycle");
  expect(calls()).toBeLessThan(1e4);
  target.set(undefined);
  expect([...view]).toEqual([...table]);
});

test("a view that was given up as a cycle is not run again for each of its readers", () => {
  const table = new HashTable([["a", 1]]);
  const [isWild, ticks] = [signal(false), signal(0)];
  const map = vi.fn(() => isWild.get() && ticks.set(ticks.get() + 1));
  const rows = new HashTable(Array.from({ length: 500 }, (_, n) => [n, n]));
  const target = signal(undefined);
  const reader = mapValues(rows, () => target.get()?.size);
  target.set(mapValues(table, map));
  isWild.set(true);
  expect(() => reader.size).toThrow("cycle");
  expect(map.mock.calls.length).toBeLessThan(150);
  isWild.set(false);
  expect(reader.size).toBe(500);
});

test("writes that cancel out wake no iterating effect, though a computed iterated between them", () => {
  const table = new HashTable([["a", 1]]);
  const values = computed(() => [...table.values()].join());
  const seen = [];
  effect(() => void seen.push(`${[...table.keys()]}: ${[...table.values()]}, ${values.get()}`));
  batch(() => {
    table.set("a", 2).set("b", 3);
    expect(values.get()).toBe("2,3");
    table.set("a", 1).delete("b");
  });
  table.set("a", 4);
  expect(seen).toEqual(["a: 1, 1", "a: 4, 4"]);
});

test("a callback that writes and reads another view for each of 300 rows is no cycle", () => {
  const [rows, names] = [new HashTable(), new HashTable()];
  const listed = filter(names, () => true);
  const copied = mapValues(listed, String);
  const writing = mapValues(rows, (row, key) => names.set(key, row) && listed.get(key));
  rows.replace(Array.from({ length: 300 }, (_, n) => [n, n]));
  expect([writing.size, copied.size]).toEqual([300, 300]);
});

test.each([1022, 1024, 1026])("%i writes that cancel out redo no row of a view", (writes) => {
  const table = new HashTable([[1, 0]]);
  const map = vi.fn(String);
  mapValues(table, map);
  batch(() => {
    for (let turn = 1; turn <= writes; turn++) table.set(1, turn % 2);
  });
  expect(map).toHaveBeenCalledTimes(1);
});

test.each([
  ["a computed", (read) => computed(read), (node) => node.get()],
  ["a view", (read) => mapValues(new HashTable([[1, 1]]), read), (node) => node.size],
])("%s that was in a cycle does not hold the computed that closed it", async (_, make, read) => {
  const target = signal(undefined);
  const node = make(() => target.get()?.get());
  target.set(computed(() => read(node)));
  const closer = new WeakRef(target.peek());
  expect(() => read(node)).toThrow("cycle");
  target.set(undefined);
  const answer = read(node);
  expect([await survivors([closer]), read(node)]).toEqual([0, answer]);
});

test("an effect that iterated in its own failed transaction holds no row that has left", async () => {
  const table = new HashTable([[1, {}]]);
  const run = vi.fn(() => abandoned(() => [...table.set(2, {})]));
  effect(run);
  const rows = Array.from({ length: 50 }, () =>
    batch(() => {
      const row = new WeakRef(table.getOrInsert(5, {}));
      table.delete(5);
      return row;
    }),
  );
  expect([await survivors(rows), run.mock.calls.length]).toEqual([0, 1]);
  table.delete(1);
  expect(run).toHaveBeenCalledTimes(2);
});

test("a computed that was in a cycle with a failing view comes to give the view's own error", () => {
  const isTangled = signal(false);
  const size = computed(() => view.size);
  const table = new HashTable([7, 1].map((n) => [n, n]));
  const view = mapValues(table, (value) => picky(value) && isTangled.get() && size.get());
  isTangled.set(true);
  isTangled.set(false);
  expect(thrownBy(() => size.get())).toBe(thrownBy(() => view.size));
});

test("a reader that saw a view change as it iterated is redone when the view changes back", () => {
  const table = new HashTable([["a", 1]]);
  const view = filter(table, () => true);
  const writes = [];
  const keys = computed(() => Array.from(view.keys(), (key) => [writes.pop()?.(), key][1]).join());
  keys.subscribe(() => {});
  batch(() => {
    writes.push(() => table.set("b", 2));
    table.set("c", 3);
    expect(keys.get()).toBe("a,c,b");
    table.delete("b");
  });
  expect(keys.get()).toBe("a,c");
});

test("a callback that reads a chain whose last view keeps waking its first gets a cycle error", () => {
  const table = new HashTable([["a", 1]]);
  const [isOn, ticks] = [signal(false), signal(0)];
  const reader = filter(table, () => !isOn.get() || last.size > 0);
  const first = filter(table, () => ticks.get() >= 0);
  const last = filter(first, () => {
    // It stops by itself in the end, so that a fault fails this test and does not hang it.
    if (ticks.get() > 0 && ticks.get() < 10_000) ticks.set(ticks.get() + 1);
    return true;
  });
  batch(() => {
    isOn.set(true);
    ticks.set(1);
  });
  expect(ticks.get()).toBeLessThan(1000);
  for (const view of [reader, last]) expect(() => view.size).toThrow("cycle");
  ticks.set(0);
  expect([reader.size, first.size, last.size]).toEqual([1, 1, 1]);
});

test("a cycle is found while a later view keeps reading its first view ahead of its turn", () => {
  const table = new HashTable([["a", 1]]);
  const ticks = signal(0);
  const first = mapValues(table, () => ticks.get());
  const second = mapValues(first, (tick) => {
    if (tick > 0 && tick < 10_000) ticks.set(tick + 1);
    return tick;
  });
  const reader = mapValues(table, () => ticks.get() + first.get("a"));
  ticks.set(1);
  expect(ticks.get()).toBeLessThan(1000);
  expect(() => second.size).toThrow("cycle");
  ticks.set(0);
  expect([first, second, reader].map((view) => view.get("a"))).toEqual([0, 0, 0]);
});

test("a view reports undefined as the key that left, when a whole number arrives in the same batch", () => {
  const table = new HashTable([[undefined, "a"]]);
  const view = filter(table, Boolean);
  const [heard, seen] = [[], []];
  view.onChange((changes) => heard.push(...changes.map(({ type, key }) => [type, key])));
  effect(() => void seen.push(view.get(undefined)));
  batch(() => table.delete(undefined) && table.set(5, "b"));
  expect(heard).toStrictEqual([
    ["delete", undefined],
    ["add", 5],
  ]);
  expect(seen).toEqual(["a", undefined]);
});

test("a cycle that has gone leaves no error in its batch, though a new view was built meanwhile", () => {
  const table = new HashTable([[1, 1]]);
  const isOn = signal(false);
  const echo = computed(() => (isOn.get() ? view.get(1) + 1 : 0));
  const view = union([mapValues(table, () => echo.get())]);
  batch(() => {
    isOn.set(true);
    expect(() => view.size).toThrow("cycle");
    isOn.set(false);
    mapValues(table, () => echo.get());
    expect([...view]).toEqual([[1, 0]]);
  });
});
