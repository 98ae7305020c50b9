import fc from "fast-check";
import { expect, test } from "vitest";
import { range } from "#testing/range";
import { keyingOf } from "../../src/keys/keying.js";
import { SlotSet } from "../../src/storage/slot-set.js";
import { Space } from "../../src/storage/space.js";

const IDS = 300;
const steps = fc.array(
  fc.record({
    action: fc.constantFrom("append", "append", "remove", "restore", "compact"),
    start: fc.oneof(fc.constant(0), fc.nat(IDS - 1)),
    count: fc.constantFrom(1, 4, 40, IDS),
  }),
  { maxLength: 12, size: "max" },
);

const boxes = range(IDS, (id) => ({ id }));
const crowded = keyingOf("test", { hash: ({ id }) => id % 64, equals: (a, b) => a.id === b.id });

test.each([
  ["integers that count up", (id) => id + 7],
  ["numbers of all kinds", (id) => [id, id + 0.5, -id * 2 ** 32][id % 3]],
  ["strings", (id) => `k${id}`],
  ["strings, in a Map", (id) => `k${id}`, undefined, true],
  ["objects", (id) => boxes[id]],
  ["keys whose hashes collide", (id) => ({ id }), crowded],
])("agrees with an array of slots, for %s", (_name, keyOf, keying?, mayUseMap?) => {
  const check = (program) => {
    const space = new Space(keying, "test", mayUseMap);
    /** The id that each slot has, or had until it became a hole. */
    let slots = [];
    const slotOf = (id) => slots.findIndex((slot) => slot.id === id && slot.isLive);
    for (const { action, start, count } of program) {
      const ids = range(Math.min(count, IDS - start), (index) => start + index);
      for (const id of ids) {
        const [key, slot] = [keyOf(id), slotOf(id)];
        const hole = slots.findIndex((slot) => slot.id === id);
        if (action === "append" && slot < 0) {
          slots[space.append(key, space.hash(key), id)] = { id, isLive: true };
        } else if (action === "remove" && slot >= 0) {
          space.remove(slot);
          slots[slot].isLive = false;
        } else if (action === "restore" && slot < 0 && hole >= 0) {
          space.fill(hole, key, space.hashAt(hole), id);
          slots[hole].isLive = true;
        }
      }
      if (action === "compact") {
        const kept = slots.filter(({ id, isLive }) => isLive || ids.includes(id));
        const keptSlots = new SlotSet();
        for (const slot of kept) keptSlots.add(slots.indexOf(slot));
        const moved = space.compact(keptSlots);
        expect(slots.filter((slot, at) => (moved[at] ?? -1) !== kept.indexOf(slot))).toEqual([]);
        slots = kept;
      }
      const live = [...slots.keys()].filter((slot) => slots[slot].isLive);
      expect([space.length, space.live.toArray().join()]).toEqual([slots.length, live.join()]);
      expect(range(IDS, (id) => space.find(keyOf(id))).join()).toBe(range(IDS, slotOf).join());
      expect(JSON.stringify(live.map((slot) => [space.keyAt(slot), space.values.get(slot)]))).toBe(
        JSON.stringify(live.map((slot) => [keyOf(slots[slot].id), slots[slot].id])),
      );
    }
  };
  fc.assert(fc.property(steps, check), { numRuns: 30 });
});

test("an exact search finds only the very key", () => {
  const space = new Space(crowded);
  const hash = space.hash(boxes[1]);
  space.append(boxes[1], hash, "one");
  expect([boxes[1], { id: 1 }].map((key) => space.find(key, hash, true))).toEqual([0, -1]);
});

test("compacting when it is wasteful keeps its slots in proportion to its keys, and is rare", () => {
  const space = new Space();
  let [compactions, longest] = [0, 0];
  for (let key = 0; key < 20_000; key++) {
    space.append(key, 0, key);
    if (key >= 1000) space.remove(space.find(key - 1000));
    longest = Math.max(longest, space.length);
    if (!space.isWasteful) continue;
    space.compact();
    compactions++;
  }
  expect(longest).toBeLessThanOrEqual(2000);
  expect(compactions).toBeLessThanOrEqual(40);
});
