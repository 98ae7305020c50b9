import { batch, signal, UndoStack } from "@tendril/core";
import {
  byValue,
  filter,
  HashSet,
  HashTable,
  ignoreCase,
  mapValues,
  sortBy,
  sum,
  summarize,
  TypedMap,
  token,
} from "@tendril/hashtable";
import { expect, test, vi } from "vitest";
import { abandon } from "#testing/failure";
import { retainedBytes, survivors } from "#testing/memory";
import { range } from "#testing/range";
import { watch } from "#testing/watch";
import { strategies } from "../support/strategies.js";
import { entriesOf, views } from "../support/views.js";

const restored = (count) => ({ restored: count, skipped: 0 });
const letters = (options?) => new HashTable(Object.entries({ a: 1, b: 2, c: 3 }), options);

test("one step holds keys of tables and sets, and signals", () => {
  const tasks = new HashTable([[1, { done: false }]]);
  const [selected, focus] = [new HashSet([1]), signal(1)];
  const history = new UndoStack();
  const seen = watch(() => [tasks.get(1).done, selected.has(1), focus.get()].join());
  history.record(() => [tasks.patch(1, { done: true }), selected.delete(1), focus.set(0)]);
  expect([history.undo(), history.redo()]).toEqual([restored(3), restored(3)]);
  expect(seen).toEqual(["false,true,1", "true,false,0", "false,true,1", "true,false,0"]);
});

test.each([
  ["set", (table) => table.set("a", 9).set("d", 4), 2],
  ["delete", (table) => table.delete("c"), 1],
  ["clear", (table) => table.clear(), 3],
  ["update", (table) => table.update("b", (count) => count + 1), 1],
  ["getOrInsert", (table) => [table.getOrInsert("a", 9), table.getOrInsert("d", 4)], 1],
  ["getOrInsertComputed", (table) => table.getOrInsertComputed("d", () => 4), 1],
  ["replace", (table) => table.replace(Object.entries({ a: 1, b: 5, d: 4 })), 3],
  ["apply", (table) => table.apply([{ type: "add", key: "d", value: undefined }]), 1],
])("%s can be undone and redone", (_, write, places) => {
  const [table, history] = [letters(), new UndoStack()];
  history.record(() => write(table));
  const after = [...table];
  expect([history.undo(), [...table]]).toEqual([restored(places), [...letters()]]);
  expect([history.redo(), [...table]]).toEqual([restored(places), after]);
});

test("a TypedMap's keys are places too", () => {
  const [map, port, history] = [new TypedMap(), token("port"), new UndoStack()];
  history.record(() => map.set(port, 80));
  expect([history.undo(), map.has(port)]).toEqual([restored(1), false]);
});

test("a key that comes back goes to the end, and one that stayed keeps its place", () => {
  const [table, history] = [letters(), new UndoStack()];
  history.record(() => [table.delete("a"), table.set("b", 9)]);
  history.undo();
  expect([...table].join(" ")).toBe("b,2 c,3 a,1");
});

test("an absent key is not the same as one whose value is undefined", () => {
  const [table, history] = [new HashTable([[1, undefined]]), new UndoStack()];
  history.record(() => table.delete(1));
  expect([history.undo(), table.has(1)]).toEqual([restored(1), true]);
});

test("a key that was added and deleted again, or only moved, is no change", () => {
  const [table, history] = [letters(), new UndoStack()];
  history.record(() => [
    table.set("d", 4),
    table.delete("d"),
    table.delete("a"),
    table.set("a", 1),
  ]);
  history.record(() => abandon(() => table.clear()));
  expect(history.canUndo).toBe(false);
});

test("someone else's change to another key is no obstacle, and one to the same key is", () => {
  const [table, history] = [letters(), new UndoStack()];
  history.record(() => table.delete("a"));
  history.record(() => table.set("b", 9));
  table.set("c", 7).set("a", 8);
  expect([history.undo(), history.undo()]).toEqual([restored(1), { restored: 0, skipped: 1 }]);
  expect(Object.fromEntries(table)).toEqual({ a: 8, b: 2, c: 7 });
});

test("the table's equals judges a later change, and does not stand in the way of restoring", () => {
  const first = { version: 1 };
  const table = new HashTable([[1, first]], { equals: (a, b) => b.version <= a.version });
  const history = new UndoStack();
  history.record(() => table.set(1, { version: 2 }));
  table.delete(1);
  table.set(1, { version: 2 });
  expect(history.undo()).toEqual(restored(1));
  expect(table.get(1)).toBe(first);
});

test.each(strategies)("with $name, all spellings of a key are one place", ({ keys, spell }) => {
  const table = new HashTable([[spell(0, 0), "old"]], { keys });
  const history = new UndoStack();
  const writeAll = (spelling) => range(12, (id) => table.set(spell(id, spelling), spelling));
  history.record(() => [writeAll(1), writeAll(0)], { merge: 1 });
  history.record(() => writeAll(1), { merge: 1 });
  expect([history.undo(), [...table]]).toEqual([restored(12), [[spell(0, 0), "old"]]]);
});

test("a key comes back as it was spelled, not as it was asked for", () => {
  const table = new HashTable([["Ann", 1]], { keys: ignoreCase });
  const set = new HashSet([[1, 2]], { keys: byValue });
  const history = new UndoStack();
  const scratch = [1, 2];
  history.record(() => [table.delete("ann"), table.set("ANN", 2), set.delete(scratch)]);
  scratch[0] = 9;
  history.undo();
  expect([[...table], [...set]]).toEqual([[["Ann", 1]], [[1, 2]]]);
  history.redo();
  expect([[...table], [...set]]).toEqual([[["ANN", 2]], []]);
});

test("views follow, and their own rows are no places, even if they are read in the record", () => {
  const [table, history] = [letters(), new UndoStack()];
  const odd = filter(table, (count) => count % 2 === 1);
  const [sorted, totals] = [sortBy(odd, (count) => -count), summarize(odd, { all: sum(Number) })];
  const read = () => `${[...sorted.keys()]} ${totals.get().all}`;
  const seen = watch(read);
  history.record(() => [table.set("b", 5), table.delete("a"), read()]);
  expect([history.undo(), seen]).toEqual([restored(2), ["c,a 4", "b,c 8", "c,a 4"]]);
});

test("a step finds its keys after the table has closed up its holes", () => {
  const [table, history] = [new HashTable(range(500, (key) => [key, key])), new UndoStack()];
  history.record(() => [table.set(498, -1), table.delete(499), table.set(500, -1)]);
  for (let key = 0; key < 497; key++) table.delete(key);
  expect([history.undo(), [...table].join(" ")]).toEqual([restored(3), "497,497 498,498 499,499"]);
  expect([history.redo(), [...table].join(" ")]).toEqual([restored(3), "497,497 498,-1 500,-1"]);
});

test.each(views)("$name follows an undo, and adds no place to a step", ({ make, plain }) => {
  const rows = range(4, (key) => [key, key]);
  const [table, history] = [new HashTable(rows), new UndoStack()];
  const view = make(table, (value) => value);
  history.record(() => [
    table.set(0, 7).set(9, 8),
    table.delete(3),
    entriesOf(view),
    make(table, Number).stop(),
  ]);
  expect([history.undo(), new Map(entriesOf(view))]).toEqual([restored(3), new Map(plain(rows))]);
});

test("what a view's callback fills is no place, though the record brings the view up to date", () => {
  const [words, history] = [new HashTable(), new UndoStack()];
  const initials = mapValues(words, (word) => new HashSet().add(word[0]));
  history.record(() => [words.set(1, "tea"), initials.size]);
  initials.get(1).delete("t");
  expect([history.undo(), words.size]).toEqual([restored(1), 0]);

  batch(() => {
    words.set(2, "cake");
    history.record(() => [words.set(1, "tea"), initials.size]);
  });
  expect([history.undo(), [...initials.get(2)]]).toEqual([restored(1), ["c"]]);
});

test("a view's callback cannot undo a write to its own source", () => {
  const [table, history] = [letters(), new UndoStack()];
  history.record(() => table.set("a", 9));
  expect(() => filter(table, () => history.undo()).size).toThrow("must not write");
  expect([table.get("a"), history.canUndo]).toEqual([9, true]);
});

test("a table that is made inside a record keeps its first contents", () => {
  const history = new UndoStack();
  history.record(() => [letters(), new HashSet([1])]);
  expect(history.canUndo).toBe(false);
});

test("a step on a million rows holds and visits only its own changes", async () => {
  const hash = vi.fn((key) => key);
  const keys = { hash: (key) => (isCounting ? hash(key) : key), equals: Object.is };
  let isCounting = false;
  const table = new HashTable(null, { keys });
  for (let key = 0; key < 1e6; key++) table.set(key, key);
  const history = new UndoStack();
  const step = (key) => history.record(() => [table.set(key, -1), table.delete(key + 1)]);
  step(0);
  const bytes = await retainedBytes(() => range(99, (index) => step(index * 1000 + 2)));
  expect(bytes).toBeLessThan(300_000);
  isCounting = true;
  step(500_000);
  expect([history.undo(), history.redo()]).toEqual([restored(2), restored(2)]);
  expect(hash.mock.calls.length).toBeLessThan(50);
});

test("a dropped step lets go of its keys and rows", async () => {
  const history = new UndoStack({ limit: 1 });
  const references = (() => {
    const [key, row] = [{}, {}];
    const table = new HashTable([[key, row]]);
    history.record(() => table.delete(key));
    return [new WeakRef(key), new WeakRef(row)];
  })();
  expect(await survivors(references)).toBe(2);
  history.record(() => signal(0).set(1));
  expect(await survivors(references)).toBe(0);
});
