import { transaction } from "@tendril/core";
import { filter, HashTable, mapValues } from "@tendril/hashtable";
import fc from "fast-check";
import { expect, test } from "vitest";
import { abandon } from "#testing/failure";
import { retainedBytes } from "#testing/memory";
import { range } from "#testing/range";

// A table whose keys count up by one has no index, until a key breaks the series.

const STRANGERS = [-0, 0.5, "1", 1n, Number.NaN, 2 ** 32, -(2 ** 32), Infinity, undefined];
const isEven = (value) => value % 2 === 0;

/** Each kind of step, as writes to a table or a `Map`. `next` is the key that would continue the series. */
const writes = {
  extend: (table, next, count) => range(count, (index) => table.set(next + index, index)),
  dropOldest: (table, _next, count) =>
    [...table.keys()].slice(0, count).map((key) => table.delete(key)),
  dropNewest: (table, next, count) => range(count, (index) => table.delete(next - index - 1)),
  dropSome: (table, next, count) => range(count, (index) => table.delete(next - index * 2)),
  setOne: (table, next, count) => table.set(next - count, count),
  setStranger: (table, _next, count) => table.set(STRANGERS[count % STRANGERS.length], count),
  clear: (table) => table.clear(),
};

const steps = fc.array(
  fc.tuple(
    fc.constantFrom("extend", "extend", "extend", "dropOldest", ...Object.keys(writes)),
    fc.nat(60),
    fc.constantFrom("plainly", "plainly", "in a transaction", "undone"),
  ),
  { maxLength: 12, size: "max" },
);

test("a table of consecutive ids, and its views, agree with Map wherever the series starts or breaks", () => {
  const firsts = fc.constantFrom(0, 1, -50, 2 ** 30 - 50, 2 ** 31 - 50, -(2 ** 31), 2 ** 53 - 2000);
  fc.assert(
    fc.property(firsts, steps, fc.boolean(), (first, program, hasViews) => {
      const [table, map] = [new HashTable(), new Map()];
      const view = hasViews && filter(mapValues(table, Number), isEven);
      let next = first;
      for (const [kind, count, how] of program) {
        const write = (target) => writes[kind](target, next, count);
        if (how === "undone") abandon(() => [write(table), view?.size]);
        else if (how === "plainly") write(table);
        else transaction(() => write(table));
        if (how !== "undone") write(map);
        if (how !== "undone" && kind === "extend") next += count;

        const asked = [...range(next - first + 4, (index) => first + index - 2), ...STRANGERS];
        expect([table.size, ...table]).toEqual([map.size, ...map]);
        expect(asked.map((key) => table.get(key))).toEqual(asked.map((key) => map.get(key)));
        if (view) {
          expect(asked.filter((key) => view.has(key))).toEqual(
            asked.filter((key) => isEven(map.get(key))),
          );
        }
      }
    }),
    { numRuns: 300 },
  );
});

test("a table of consecutive ids is smaller than one of scattered ids, also as the oldest leave", async () => {
  const SIZE = 200_000;
  const tables = [];
  const weigh = (stride) =>
    retainedBytes(() => {
      const table = new HashTable();
      // The list is closed up when just over half of it has left.
      for (let id = 1; id <= 2 * SIZE + 1; id++)
        table.set(id * stride, id).delete((id - SIZE) * stride);
      tables.push(table);
    });
  expect((await weigh(1)) / SIZE).toBeLessThan(18);
  expect((await weigh(3)) / SIZE).toBeGreaterThan(20);
  expect(tables.map((table) => table.size)).toEqual([SIZE, SIZE]);
});
