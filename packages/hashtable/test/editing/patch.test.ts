import { runInNewContext } from "node:vm";
import { signal } from "@tendril/core";
import { HashTable, ignoreCase } from "@tendril/hashtable";
import { expect, test } from "vitest";
import { abandon, fail } from "#testing/failure";
import { watch } from "#testing/watch";

const pack = Object.freeze({ title: "Pack", done: false, weight: Number.NaN, tags: ["trip"] });
const newTasks = (options?) => new HashTable([[1, pack]], options);

test("sets a shallow copy with the fields, and returns it", () => {
  const tasks = newTasks();
  const seen = watch(() => tasks.get(1));
  const row = tasks.patch(1, { done: true });
  expect(seen).toEqual([pack, { ...pack, done: true }]);
  expect(row).toBe(tasks.get(1));
  expect(row.tags).toBe(pack.tags);
});

test("takes the fields from a function of the row, and subscribes to nothing", () => {
  const tasks = newTasks();
  const suffix = signal("!");
  const runs = watch(() => tasks.patch(1, (task) => ({ title: task.title + suffix.get() })).title);
  suffix.set("?");
  tasks.delete(1);
  expect(runs).toEqual(["Pack!"]);
});

test("writes nothing if every field is already the same, even where equals is always false", () => {
  const tasks = newTasks({ equals: () => false });
  const seen = watch(() => tasks.get(1));
  for (const fields of [{}, { done: false, weight: Number.NaN }, { note: undefined }, (row) => row])
    expect(tasks.patch(1, fields)).toBe(pack);
  expect(seen).toHaveLength(1);
});

test("returns the old row if the table's equals keeps it", () => {
  const tasks = newTasks({ equals: (a, b) => a.title === b.title });
  expect(tasks.patch(1, { done: true })).toBe(pack);
});

test("finds the key by the table's strategy, and a failed transaction undoes it", () => {
  const tasks = new HashTable([["Ann", pack]], { keys: ignoreCase });
  tasks.patch("ANN", { done: true });
  abandon(() => tasks.patch("ann", { title: "Unpack" }));
  expect([...tasks]).toEqual([["Ann", { ...pack, done: true }]]);
});

test("patches fields named by a symbol, and treats __proto__ as a field like any other", () => {
  const tasks = newTasks();
  const mark = Symbol("mark");
  expect(tasks.patch(1, { [mark]: 1 })[mark]).toBe(1);
  const row = tasks.patch(1, JSON.parse('{ "__proto__": { "isAdmin": true } }'));
  expect([row.isAdmin, Object.hasOwn(row, "__proto__")]).toEqual([undefined, true]);
});

test("accepts a plain object with no prototype, or from another realm", () => {
  for (const row of [Object.create(null), runInNewContext("({})")])
    expect(new HashTable([[1, row]]).patch(1, { done: true })).toEqual({ done: true });
});

test("refuses an absent key with a RangeError", () => {
  const tasks = newTasks({ name: "tasks" });
  expect(() => tasks.patch(2, { done: true })).toThrow(RangeError);
  expect(() => tasks.patch(2, {})).toThrow(/^HashTable "tasks": .*got 2$/);
  expect(tasks.size).toBe(1);
});

test.each([[5], ["text"], [null], [undefined], [[1]], [new Date(0)], [new (class Task {})()]])(
  "refuses the row %o with a TypeError that points to update and assign",
  (row) => {
    const table = new HashTable([[1, row]]);
    expect(() => table.patch(1, { done: true })).toThrow(TypeError);
    expect(() => table.patch(1, { done: true })).toThrow(/plain object.*update.*assign/);
    expect(table.get(1)).toBe(row);
  },
);

test.each([[undefined], [null], ["done"], [[true]], [() => {}], [async () => ({ done: true })]])(
  "refuses the fields %o",
  (fields) => {
    const tasks = newTasks();
    expect(() => tasks.patch(1, fields)).toThrow(/^HashTable: fields must be a plain object/);
    expect(tasks.get(1)).toBe(pack);
  },
);

test("changes nothing if the function throws", () => {
  const tasks = newTasks();
  expect(() => tasks.patch(1, () => fail("no"))).toThrow("no");
  expect(tasks.get(1)).toBe(pack);
});
