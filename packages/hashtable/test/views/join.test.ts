import { batch } from "@tendril/core";
import { groupBy, ignoreCase, join, leftJoin, mapValues } from "@tendril/hashtable";
import { expect, test } from "vitest";
import { fail } from "#testing/failure";
import { watch } from "#testing/watch";
import { listen } from "../support/listen.js";
import { contents, counted, numbered, order, tableOf } from "../support/rows.js";

const same = (value) => value;

test("a left row appears when the right row that it names does, and follows it", () => {
  const [left, right] = [tableOf({ a: "x" }), tableOf({})];
  const [inner, outer] = [join, leftJoin].map((make) => {
    const view = make(left, right, same);
    return watch(() => view.get("a")?.join());
  });
  right.set("x", 1).set("x", 2).set("y", 3);
  left.set("a", "y");
  right.set("x", 4).delete("y");
  expect(inner).toEqual([undefined, "x,1", "x,2", "y,3", undefined]);
  expect(outer).toEqual(["x,", "x,1", "x,2", "y,3", "y,"]);
});

test("a right row whose value is undefined exists", () => {
  const view = join(tableOf({ a: "x", b: "y" }), tableOf({ x: undefined }), same);
  expect([...view]).toEqual([["a", ["x", undefined]]]);
});

test.each([join, leftJoin])("%o looks keys up by the right table's strategy", (make) => {
  const right = tableOf({}, { keys: ignoreCase });
  const view = make(tableOf({ a: "ord" }), right, same);
  right.set("ORD", "Chicago");
  expect(contents(view)).toEqual({ a: ["ord", "Chicago"] });
});

test.each([join, leftJoin])("%o redoes only the left rows that name a right row", (make) => {
  const right = numbered(100);
  const rightKeyOf = counted((value) => value % 100);
  const lists = listen(make(numbered(1000), right, rightKeyOf));
  right.set(5, "five").set(200, "unnamed").delete(6);
  expect(lists.map((changes) => changes.length)).toEqual([10, 10]);
  expect(rightKeyOf.calls).toBeLessThanOrEqual(1020);
});

test("a change to both sides in one batch redoes the row once", () => {
  const [left, right] = [numbered(1), numbered(2)];
  const rightKeyOf = counted(same);
  const view = join(left, mapValues(right, String), rightKeyOf);
  batch(() => left.set(0, 1) && right.set(0, 8).set(1, 9));
  expect([view.get(0), rightKeyOf.calls]).toEqual([[1, "9"], 2]);
});

test("a table joins to itself", () => {
  const bosses = tableOf({ ann: "bo", bo: "cy" });
  const view = join(bosses, bosses, same);
  bosses.set("cy", "ann").set("bo", "di");
  expect(contents(view)).toEqual({ ann: ["bo", "di"], cy: ["ann", "bo"] });
});

test("a join to a groupBy is one-to-many, and changes only when a group comes or goes", () => {
  const books = tableOf({ x: "ann" });
  const view = leftJoin(tableOf({ ann: 1, bo: 2 }), groupBy(books, same), (_, author) => author);
  const lists = listen(view);
  books.set("y", "ann");
  expect([order(view.get("ann")[1]), view.get("bo"), lists]).toEqual(["xy", [2, undefined], []]);
});

test("a mutated row of either side is passed on if its table's equals says so", () => {
  const [left, right] = [0, 1].map(() => tableOf({ a: { n: 0 } }, { equals: () => false }));
  const view = join(left, right, () => "a");
  const seen = watch(() => view.get("a").reduce((total, { n }) => total + n, 0));
  for (const table of [left, right]) table.set("a", Object.assign(table.get("a"), { n: 1 }));
  expect(seen).toEqual([0, 1, 2]);
});

test("an error in the right view is the join's, until it is mended", () => {
  const right = numbered(2);
  const picky = mapValues(right, (value) => (value === 13 ? fail("unlucky") : value));
  const view = join(numbered(1), picky, same);
  right.set(1, 13);
  expect(() => view.size).toThrow("unlucky");
  right.set(0, 5).delete(1);
  expect(contents(view)).toEqual({ 0: [0, 5] });
});

test("a write to the right table from the callback is refused", () => {
  const right = numbered(0);
  const view = join(numbered(1), right, (value) => right.getOrInsert(value, 0));
  expect(() => view.size).toThrow("must not write to the view's own source");
});
