import { batch, signal } from "@tendril/core";
import { failedRows, filter, groupBy, HashTable, indexBy, sortBy } from "@tendril/hashtable";
import { describe, expect, test } from "vitest";
import { abandon, fail, thrownBy } from "#testing/failure";
import { range } from "#testing/range";
import { watch } from "#testing/watch";
import { listen } from "../support/listen.js";
import { counted, numbered } from "../support/rows.js";
import { entriesOf, views } from "../support/views.js";

const ROWS = 3000;
const HALF = ROWS / 2;

/** Distinct numbers, in no order. */
const scrambled = (key) => (key * 7919) % ROWS;

/** A view's entries as text, which is much quicker to compare. */
const textOf = (entries) =>
  entries.map((entry) =>
    JSON.stringify(entry, (_, part) => (part instanceof Map ? [...part] : part)),
  );
const inOrder = (view) => textOf(entriesOf(view)).join();

function rewrite(table) {
  for (let key = 0; key < ROWS; key++) {
    if (key % 3 === 0) table.delete(key);
    else table.set(key, ROWS + scrambled(key + 1));
    table.set(ROWS + key, 2 * ROWS + key);
  }
}

describe.each(views)("$name", ({ name, make, plain }) => {
  test("a callback that throws halfway through a large build fails that row alone", () => {
    const table = numbered(ROWS, scrambled);
    const error = new Error("halfway");
    let isBroken = true;
    const read = counted((value, key) => (isBroken && key === HALF ? fail(error) : value));
    const view = make(table, read);
    expect(thrownBy(() => view.size)).toBe(error);
    expect([read.calls, failedRows(view).map(({ key }) => key)]).toEqual([ROWS, [HALF]]);

    isBroken = false;
    table.delete(HALF);
    table.set(HALF, scrambled(HALF));
    expect(textOf(entriesOf(view)).sort().join()).toBe(
      textOf(plain([...table]))
        .sort()
        .join(),
    );
    expect(read.calls).toBe(ROWS + 1);
  });

  test("a failed transaction over a large batch restores it, and wakes nobody", () => {
    const table = numbered(ROWS, scrambled);
    const read = counted((value) => value);
    const view = make(table, read);
    const [seen, lists] = [watch(() => inOrder(view)), listen(view)];
    abandon(() => {
      rewrite(table);
      expect(inOrder(view) === seen[0]).toBe(false);
      read.calls = 0;
    });
    expect(inOrder(view)).toBe(seen[0]);
    // Only the rows of a join have read something, which is the right table.
    expect([seen.length, lists, read.calls]).toEqual([1, [], /join/i.test(name) ? ROWS : 0]);
  });
});

test("a failed transaction over a large batch restores ties, rival claims and groups", () => {
  const table = numbered(ROWS);
  const tenth = (value) => value % 10;
  const descending = signal(false);
  const sorted = sortBy(table, tenth, { descending });
  const [index, groups] = [indexBy(table, tenth), groupBy(table, tenth)];
  const group = groups.get(3);
  abandon(() => {
    table.clear();
    descending.set(true);
    expect([sorted.size, index.size, groups.size]).toEqual([0, 0, 0]);
    for (let key = ROWS - 1; key >= 0; key--) table.set(key, key);
    expect([sorted.at(0), index.get(3), groups.get(3) === group]).toEqual([ROWS - 1, 3, false]);
  });
  table.delete(ROWS - 7);
  descending.set(true);
  const expected = [...table.values()].sort((a, b) => tenth(b) - tenth(a));
  expect(sorted.toArray().join()).toBe(expected.join());
  expect([index.get(3), groups.get(3) === group, group.size]).toEqual([ROWS - 17, true, 299]);
});

test("a large sort takes ties by arrival, which need not be the table's order", () => {
  const least = signal(HALF);
  const descending = signal(false);
  const shown = filter(numbered(ROWS), (value) => value >= least.get());
  const sorted = sortBy(shown, (value) => [0, -0, null, Number.NaN][value % 4], { descending });
  const arrivals = range(ROWS, (index) => (index + HALF) % ROWS);
  const expected = arrivals.toSorted((a, b) => (a & 2) - (b & 2)).join();
  least.set(0);
  expect(sorted.toArray().join()).toBe(expected);
  descending.set(true);
  expect(sorted.toArray().join()).toBe(expected);
});

test("a row that throws halfway through those that share a signal stops none of the rest", () => {
  const least = signal(0);
  const passes = counted((value) =>
    value === HALF && least.get() === 1 ? fail("halfway") : value >= least.get(),
  );
  const view = filter(numbered(ROWS), passes);
  least.set(1);
  expect(() => view.size).toThrow("halfway");
  expect([passes.calls, failedRows(view).length]).toEqual([2 * ROWS, 1]);
  least.set(2);
  expect([view.size, passes.calls]).toEqual([ROWS - 2, 3 * ROWS]);
});

test("a comparator that throws halfway through a large sort loses no row", () => {
  const table = new HashTable();
  const compare = (a, b) => (a === -1 || b === -1 ? fail("halfway") : a - b);
  const sorted = sortBy(table, (value) => value, { compare });
  batch(() => range(ROWS, (key) => table.set(key, key === HALF ? -1 : scrambled(key))));
  expect(() => sorted.size).toThrow("halfway");
  table.set(HALF, scrambled(HALF));
  expect(sorted.toArray().join()).toBe(range(ROWS, (value) => value).join());
});
