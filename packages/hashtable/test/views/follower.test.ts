import { batch, computed, onCleanup, signal, untracked } from "@tendril/core";
import {
  byFields,
  failedRows,
  filter,
  HashTable,
  indexBy,
  mapValues,
  sortBy,
  summarize,
} from "@tendril/hashtable";
import { expect, test } from "vitest";
import { abandon, throwing } from "#testing/failure";
import { range } from "#testing/range";
import { counted, order, tableOf } from "../support/rows.js";

test("a view made in a batch never meets a row that its source view was about to lose", () => {
  const table = tableOf({ a: 1, b: 2 });
  const source = filter(table, Boolean);
  const met = [];
  batch(() => table.delete("a") && mapValues(source, (_, key) => met.push(key)));
  expect(met).toEqual(["b"]);
});

test("a view that was cut off for a cycle is mended by a value that its rows read", () => {
  const [count, isLooping] = [signal(0), signal(true)];
  const view = mapValues(tableOf({ a: 1 }), () => isLooping.get() && count.set(count.get() + 1));
  expect(() => view.size).toThrow("cycle");
  isLooping.set(false);
  expect(view.get("a")).toBe(false);
});

test.each(["from outside", "by its own callback"])(
  "a view that is stopped %s stops what its rows made, last made first",
  (how) => {
    const table = tableOf({ a: 1, b: 2 });
    const cleaned = [];
    const view = mapValues(table, (_, key) => {
      onCleanup(() => cleaned.push(key));
      if (key === "c" && how === "by its own callback") view.stop();
    });
    table.set("c", 3);
    if (how === "from outside") view.stop();
    expect(cleaned).toEqual(["c", "b", "a"]);
  },
);

test("a long failed transaction keeps the order of the ties that its batch had added", () => {
  const table = tableOf({});
  const view = sortBy(table, () => 0);
  batch(() => {
    table.set("a", 0).set("b", 0);
    abandon(() => {
      table.delete("a");
      for (let value = 1; value < 5000; value++) table.set("b", value);
    });
  });
  expect(order(view)).toBe("ab");
});

test("a view throws the error of the oldest row that is still failing", () => {
  const table = tableOf({ a: "a", b: "b", c: "c" });
  const view = mapValues(table, (message) => {
    if (message !== "") throw new Error(message);
  });
  for (const key of "abc") {
    expect(() => view.size).toThrow(new Error(key));
    table.set(key, "");
  }
  expect(view.size).toBe(3);
});

test("a view has a row for each entry that was made by mutating one key object", () => {
  const table = new HashTable(null, { keys: byFields("x") });
  const view = mapValues(table, (value) => value);
  const key = { x: 0 };
  for (; key.x < 2000; key.x++) table.set(key, key.x);
  expect([...view.values()]).toEqual([...table.values()]);
  expect(view.size).toBeGreaterThan(1900);
});

test("a row that both its check and its run wake again is redone once in each turn", () => {
  const [count, isLooping] = [signal(0), signal(false)];
  // It stops writing in the end, so that a runaway fails the test and does not hang it.
  const restless = computed(() => {
    const value = count.get();
    if (isLooping.get() && value < 10_000) count.set(value + 1);
    return value;
  });
  const view = mapValues(tableOf({ a: 1 }), () => restless.get());
  isLooping.set(true);
  expect(() => view.size).toThrow("cycle");
  expect(count.get()).toBeLessThan(1000);
});

test("a reader of a failing view that caught up out of turn gets its error, and no cycle", () => {
  const [rows, table, target] = [tableOf({ a: 1 }), tableOf({ a: 1 }), signal(undefined)];
  const reader = mapValues(rows, () => target.get()?.get());
  const zero = computed(() => 0);
  const broken = new Error("broken");
  const select = (value) => value > 1 && zero.get();
  const start = () => ({ add() {}, remove() {}, result: throwing(broken) });
  const summary = summarize(table, { total: { select, start } });
  batch(() => {
    target.set(summary);
    table.set("a", 2);
    expect(() => summary.get()).toThrow(broken);
  });
  expect(() => reader.size).toThrow(broken);
});

test("a view meets a row twice, and holds it once, if its callback moves the row while it is built", () => {
  const hidden = signal("");
  const source = filter(tableOf({ a: 1, b: 2 }), (_, key) => key !== hidden.get());
  const met = [];
  const view = filter(source, (_, key) => {
    if (met.push(key) === 2)
      for (const next of ["a", ""]) untracked(() => [hidden.set(next), source.size]);
    return true;
  });
  expect(met.slice(0, 3)).toEqual(["a", "b", "a"]);
  expect([view.size, [...view.keys()].sort()]).toEqual([2, ["a", "b"]]);
});

test.each([
  ["scattered keys, half of them deleted", range(100, (index) => index * 3), 50, []],
  ["consecutive keys that were extended past their holes", range(32), 20, [32]],
])(
  "a view made by equals does not move the entry being written, among %s",
  (_, keys, gone, more) => {
    const equals = counted((a, b) => {
      filter(table, Boolean).stop();
      return a === b;
    });
    const table = new HashTable(null, { equals });
    const map = new Map();
    for (const target of [table, map]) {
      for (const key of keys) target.set(key, key);
      for (const key of keys.slice(0, gone)) target.delete(key);
      for (const key of more) target.set(key, key);
      target.set(keys[gone], "new");
    }
    expect([equals.calls, table.get(keys[gone]), ...table]).toEqual([1, "new", ...map]);
  },
);

test.each(["its keys", "its keys and their values"])(
  "a callback's loop over a view in a cycle ends, when it reads %s",
  (what) => {
    const [isLooping, turn] = [signal(false), signal(0)];
    const restless = indexBy(tableOf({ a: 1 }), () => {
      if (isLooping.get()) turn.set(turn.get() + 1);
      return turn.peek();
    });
    let longest = 0;
    const reader = mapValues(tableOf({ a: 1 }), () => {
      isLooping.get();
      let steps = 0;
      for (const key of restless.keys()) {
        if (what !== "its keys") restless.get(key);
        longest = Math.max(longest, ++steps);
        if (steps === 1000) break;
      }
      return steps;
    });
    isLooping.set(true);
    expect(longest).toBeLessThan(10);
    expect(() => restless.size).toThrow("cycle");
    isLooping.set(false);
    expect([restless.size, reader.get("a")]).toEqual([1, 1]);
  },
);

/** Lets a view see a row that is rolled back. Before it looks again, the table closes up its holes. */
function abandonRowThenChurn(table, view) {
  batch(() => {
    abandon(() => {
      table.set("abandoned", 0);
      failedRows(view);
    });
    for (let key = 0; key < 1000; key++) table.set(key, 1).delete(key);
  });
}

test("a view forgets the error of a row that was rolled back, however busy the rest of the batch", () => {
  const table = tableOf({ a: 1 });
  const view = mapValues(table, (value) => value || throwing(new Error("zero"))());
  abandonRowThenChurn(table, view);
  expect([...view]).toEqual([["a", 1]]);
});

test("a view stops what a row that was rolled back had made, however busy the rest of the batch", () => {
  const table = tableOf({ a: 1 });
  const cleaned = [];
  const view = mapValues(table, (_, key) => onCleanup(() => cleaned.push(key)));
  abandonRowThenChurn(table, view);
  expect(cleaned).toEqual(["abandoned"]);
});
