import fc from "fast-check";
import { expect, test } from "vitest";
import { retainedBytes } from "#testing/memory";
import { range } from "#testing/range";
import { Column } from "../../src/storage/column.js";
import { renumberingOf, slotRuns } from "../support/slots.js";

const steps = fc.array(
  fc.tuple(fc.constantFrom("set", "set", "set", "clear", "empty", "renumber"), slotRuns),
  { maxLength: 12, size: "max" },
);

test("agrees with a Map, whether its values are in pages or scattered", () => {
  const check = (program) => {
    const column = new Column();
    let model = new Map();
    const used = new Set();
    for (const [turn, [action, slots]] of program.entries()) {
      if (action === "empty") {
        column.clear();
        model.clear();
      } else if (action === "renumber") {
        const moved = renumberingOf(model.keys(), slots);
        column.renumber(moved);
        model = new Map([...model].map(([slot, value]) => [moved[slot], value]));
        model.delete(-1);
      } else {
        for (const slot of slots) {
          model.set(slot, action === "set" ? slot * turn : undefined);
          column.set(slot, model.get(slot));
        }
      }
      for (const slot of model.keys()) used.add(slot).add(slot + 1);
      expect([...used].filter((slot) => column.get(slot) !== model.get(slot))).toEqual([]);
      expect(column.gather(slots).join()).toBe(slots.map((slot) => model.get(slot)).join());
    }
  };
  fc.assert(fc.property(steps, check));
});

test("a few values far out cost little", async () => {
  const column = new Column();
  const bytes = await retainedBytes(() => range(100, (index) => column.set(index * 1e5, index)));
  expect([column.get(99e5), bytes < 200_000]).toEqual([99, true]);
});
