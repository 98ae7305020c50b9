import fc from "fast-check";
import { expect, test } from "vitest";
import { SlotSet } from "../../src/storage/slot-set.js";
import { renumberingOf, slotRuns } from "../support/slots.js";

const steps = fc.array(
  fc.tuple(fc.constantFrom("add", "add", "delete", "drain", "renumber"), slotRuns),
  { maxLength: 20, size: "max" },
);

test("agrees with a Set, as it turns from a list to bits and back", () => {
  const check = (program) => {
    const set = new SlotSet();
    let model = new Set();
    for (const [action, slots] of program) {
      if (action === "add") {
        for (const slot of slots) set.include(slot);
        for (const slot of slots) model.add(slot);
      } else if (action === "delete") {
        for (const slot of slots) if (model.delete(slot)) set.delete(slot);
      } else if (action === "drain") {
        for (const slot of [...model].sort((a, b) => a - b).slice(0, slots.length * 2)) {
          if (set.next(0) !== slot) throw new Error(`The least is ${slot}, not ${set.next(0)}`);
          set.delete(slot);
          model.delete(slot);
        }
      } else {
        const moved = renumberingOf(model, slots);
        set.renumber(moved);
        model = new Set([...model].map((slot) => moved[slot]).filter((slot) => slot >= 0));
      }
      const members = [...model].sort((a, b) => a - b);
      const asked = [0, 31, 32, 10 ** 6, ...slots.slice(-5).flatMap((slot) => [slot, slot + 1])];
      expect([set.size, set.toArray().join()]).toEqual([members.length, members.join()]);
      expect(asked.map((slot) => [set.has(slot), set.next(slot)])).toEqual(
        asked.map((slot) => [model.has(slot), members.find((member) => member >= slot) ?? -1]),
      );
    }
  };
  fc.assert(fc.property(steps, check));
});
