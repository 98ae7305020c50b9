import { computed, effect, signal, transaction } from "@tendril/core";
import { byValue, HashTable, sortBy, sum, summarize } from "@tendril/hashtable";
import { describe, expect, test } from "vitest";
import { retainedBytes } from "#testing/memory";
import { counted, numbered } from "./support/rows.js";

const MILLION = 1_000_000;
const MEGABYTE = 2 ** 20;
const same = (value) => value;

describe.each([
  ["no strategy", undefined, 0],
  ["no strategy, whose keys all count up from the first", undefined, -1],
  ["no strategy, whose first key was a string", undefined, ""],
  ["a strategy", byValue, 0],
])("a table with %s", (_name, keys, first) => {
  /** An empty table, in the kind of storage that its first key chose. */
  function create(options = {}) {
    const table = new HashTable([[first, 0]], { keys, ...options });
    table.delete(first);
    return table;
  }

  test("holds over 8,000,000 entries, and past the limit refuses a write and stays right", () => {
    const table = create({ name: "big" });
    const limit = /^HashTable "big": it has reached the engine's limit on entries/;
    expect(() => {
      for (let key = 0; key <= 2 ** 24; key++) table.set(key, key);
    }).toThrow(RangeError);
    const size = table.size;
    expect(size).toBeGreaterThan(8 * MILLION);

    const listener = counted(same);
    table.onChange(listener);
    expect(() => table.set(-1, 0)).toThrow(limit);
    expect(() => transaction(() => table.delete(0) && table.set(-1, 0).set(-2, 0))).toThrow(limit);
    expect([table.size, table.has(-1), table.keys().next().value]).toEqual([size, false, 0]);
    expect([table.get(size - 1), listener.calls]).toEqual([size - 1, 0]);
    expect(table.set(5, "five").get(5)).toBe("five");
  });

  test("stays at 8,000,000 entries while each is replaced twice over", () => {
    const table = create();
    for (let key = 0; key < 24 * MILLION; key++) table.set(key, key).delete(key - 8 * MILLION);
    expect([table.size, table.keys().next().value]).toEqual([8 * MILLION, 16 * MILLION]);
  });

  test("stays at 8,000,000 entries while each is replaced twice over, in transactions", () => {
    const table = create();
    for (let first = 0; first < 24 * MILLION; first += 1000) {
      transaction(() => {
        for (let key = first; key < first + 1000; key++)
          table.set(key, key).delete(key - 8 * MILLION);
      });
    }
    expect([table.size, table.keys().next().value]).toEqual([8 * MILLION, 16 * MILLION]);
  });

  test("stays flat while ten million fresh keys pass through it", async () => {
    const strategy = keys && { hash: keys.hash, equals: counted(keys.equals) };
    const table = create({ keys: strategy });
    const bytes = await retainedBytes(() => {
      for (let key = 0; key < 10 * MILLION; key++) table.set(key, key).delete(key - 1000);
    });
    expect(bytes).toBeLessThan(MEGABYTE);
    expect([table.size, (strategy?.equals.calls ?? 0) < 1000]).toEqual([1000, true]);
  });

  test("keeps nothing of a million absent keys, however they were read", async () => {
    const [table, wanted] = [create(), signal(-1)];
    effect(() => void table.get(wanted.get()));
    const bytes = await retainedBytes(() => {
      for (let key = 0; key < MILLION; key++) {
        wanted.set(key);
        effect(() => void table.has(key))();
        computed(() => table.get(-key)).get();
      }
    });
    expect(bytes).toBeLessThan(MEGABYTE);
    expect(table.size + wanted.get()).toBe(MILLION - 1);
  });
});

test("a sum is exact after a million fractions have come and gone", () => {
  const table = numbered(3, (index) => index + 1);
  const summary = summarize(table, { total: sum(same) });
  for (let key = 3; key < MILLION; key++) table.set(key, 1 / key);
  for (let key = 3; key < MILLION; key++) table.delete(key);
  expect(summary.get().total).toBe(6);
});

test("rows are inserted in the middle of a million with O(log n) comparisons each", () => {
  const table = numbered(MILLION);
  const compare = counted((a, b) => a - b);
  const view = sortBy(table, same, { compare });
  compare.calls = 0;
  for (let turn = 1; turn <= 100_000; turn++) table.set(-turn, MILLION / 2 + turn / MILLION);
  expect(compare.calls / 100_000).toBeLessThan(25);
  expect([view.indexOf(-1), view.at(-1)]).toEqual([MILLION / 2 + 1, MILLION - 1]);
});
