import fc from "fast-check";
import { expect, test } from "vitest";
import { range } from "#testing/range";
import { SlotList } from "../../src/storage/slot-list.js";
import { renumberingOf } from "../support/slots.js";

const steps = fc.array(
  fc.record({
    action: fc.constantFrom("insert", "insert", "remove", "remove", "load", "renumber"),
    count: fc.constantFrom(1, 5, 130, 300, 900),
    start: fc.nat(2000),
    stride: fc.constantFrom(0, 1, 97),
  }),
  { maxLength: 12, size: "max" },
);

test("agrees with an array, as its blocks split and empty", () => {
  const check = (program) => {
    const list = new SlotList();
    let model = [];
    let fresh = 0;
    for (const { action, count, start, stride } of program) {
      const places = range(count, (turn) => start + turn * stride);
      if (action === "insert") {
        for (const place of places) {
          const index = place % (model.length + 1);
          list.insert(index, fresh);
          model.splice(index, 0, fresh++);
        }
      } else if (action === "remove") {
        for (const place of places.slice(0, model.length)) {
          list.removeAt(place % model.length);
          model.splice(place % model.length, 1);
        }
      } else if (action === "load") {
        model = range(count, () => fresh++).reverse();
        list.load([...model]);
      } else {
        const moved = renumberingOf(model);
        list.renumber(moved);
        model = model.map((slot) => moved[slot]);
      }
      const indexes = new Map(model.map((slot, index) => [slot, index]));
      const isWrong = (slot) => list.indexOf(slot) !== (indexes.get(slot) ?? -1);
      const middle = Math.min(start, model.length);
      expect([list.size, list.slice().join()]).toEqual([model.length, model.join()]);
      expect(range(fresh, (slot) => slot).filter(isWrong)).toEqual([]);
      expect(list.slice(middle >> 1, middle).join()).toBe(model.slice(middle >> 1, middle).join());
      expect(list.search((slot) => indexes.get(slot) >= start)).toBe(middle);
    }
  };
  fc.assert(fc.property(steps, check));
});

test("a search keeps within its limits", () => {
  const list = new SlotList();
  list.load(range(1000, (slot) => slot));
  const found = [5, 500, 995].map((least) => list.search((slot) => slot >= least, 10, 990));
  expect(found).toEqual([10, 500, 990]);
});
