import { HashTable, summarize } from "@tendril/hashtable";
import { expect, test } from "vitest";
import { abandoned, FAULT } from "./injection.js";

test("getOrInsert calls the key strategy only before it writes", () => {
  let isWritten = () => false;
  const hash = () => {
    if (isWritten()) throw FAULT;
    return 0;
  };
  const table = new HashTable(null, { keys: { hash, equals: Object.is } });
  isWritten = () => table.size > 0;
  expect(table.getOrInsert("a", 1)).toBe(1);
});

test("a reducer that runs a transaction of its own does not spoil a rollback", () => {
  const table = new HashTable([
    ["a", 1],
    ["b", 2],
  ]);
  const rows = {
    select: () => 1,
    start() {
      let total = 0;
      const change = (step) => () => {
        total += step;
        abandoned(() => {});
      };
      return { add: change(1), remove: change(-1), result: () => total };
    },
  };
  const summary = summarize(table, { rows });
  abandoned(() => [table.delete("a"), summary.get()]);
  expect([...table.keys()]).toEqual(["a", "b"]);
  expect(summary.get()).toEqual({ rows: 2 });
});
