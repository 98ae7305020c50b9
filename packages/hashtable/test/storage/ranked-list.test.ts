import fc from "fast-check";
import { expect, test } from "vitest";
import { range } from "#testing/range";
import { RankedList } from "../../src/storage/ranked-list.js";
import { counted } from "../support/rows.js";

let arrivals = 0;
const itemOf = (sortKey) => ({ sortKey, arrival: arrivals++, leaf: undefined });
const levelsOf = (block) => (block.children ? 1 + levelsOf(block.children[0]) : 1);

/** A list beside a sorted array, with a comparator that refuses the keys of items that have left. */
function pair(initial) {
  const list = new RankedList((a, b) => {
    if (a.hasLeft || b.hasLeft) throw new Error("compared an item that had left");
    return a.rank - b.rank;
  });
  const model = initial.map((rank) => itemOf({ rank })).sort(list.order);
  list.load(model);
  return {
    list,
    model,
    insert(rank) {
      const item = itemOf({ rank });
      const index = list.search(item);
      const [before, after] = [model[index - 1], model[index]];
      if (before?.sortKey.rank > rank || after?.sortKey.rank <= rank) throw new Error("misplaced");
      list.insertAt(index, item);
      model.splice(index, 0, item);
    },
    remove(index) {
      const [item] = model.splice(index, 1);
      if (list.remove(item) !== index) throw new Error("removed from another index");
      item.sortKey.hasLeft = true;
    },
    check() {
      const items = list.slice(0, list.size);
      expect(items.length).toBe(model.length);
      expect(
        model.findIndex((item, index) => items[index] !== item || list.indexOf(item) !== index),
      ).toBe(-1);
      const [start, end] = [model.length >> 2, model.length >> 1];
      const arrivalsOf = (part) => part.map(({ arrival }) => arrival).join();
      expect(arrivalsOf(list.slice(start, end))).toBe(arrivalsOf(model.slice(start, end)));
    },
  };
}

test("agrees with a sorted array through runs of insertions and removals", () => {
  const step = fc.tuple(fc.boolean(), fc.nat(5000), fc.nat(2500), fc.constantFrom(0, 1, -1, 37));
  fc.assert(
    fc.property(
      fc.constantFrom(0, 1, 49, 2305, 5000),
      fc.array(step, { maxLength: 8 }),
      (size, steps) => {
        const { model, insert, remove, check } = pair(range(size, (index) => index >> 1));
        for (const [isInsertion, start, length, stride] of steps) {
          for (let turn = 0; turn < length; turn++) {
            const place = Math.abs(start + turn * stride);
            if (isInsertion) insert(place % 3000);
            else if (model.length > 0) remove(place % model.length);
          }
          check();
        }
      },
    ),
    { numRuns: 40 },
  );
});

test.each([
  ["front", (turn) => -turn, () => 0],
  ["back", (turn) => turn, (size) => size - 1],
  ["middle", (turn) => (turn * 7919) % 6007, (size) => size >> 1],
])("grows to three levels and back to one, at its %s", (_name, rankOf, indexOf) => {
  const { list, model, insert, remove, check } = pair([]);
  for (const turn of range(6000)) insert(rankOf(turn));
  expect(levelsOf(list.root)).toBe(3);
  while (model.length > 0) {
    if (model.length % 1000 === 0) check();
    remove(indexOf(model.length));
  }
  expect(levelsOf(list.root)).toBe(1);
  insert(1);
  check();
});

test("searches with about log n comparisons, and removes with none", () => {
  const compare = counted((a, b) => a - b);
  const list = new RankedList(compare);
  const items = range(2 ** 17, itemOf);
  list.load(items);
  list.remove(items[500]);
  expect(compare.calls).toBe(0);
  expect(list.search(itemOf(70_000.5))).toBe(70_000);
  expect(compare.calls).toBeLessThanOrEqual(20);
});
