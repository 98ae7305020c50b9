import { batch, computed, signal } from "@tendril/core";
import { HashTable, mapValues } from "@tendril/hashtable";
import fc from "fast-check";
import { expect, test } from "vitest";

const SIGNALS = 2;
/** Callbacks turn plain after so many calls, so that an endless cycle fails the test and does not hang it. */
const FUSE = 200_000;

const choice = fc.nat(11);
const step = fc.record({
  does: fc.constantFrom("get", "set", "get", "set", "read", "try to read", "read a computed"),
  target: choice,
  every: fc.constantFrom(1, 1, 2, 3),
});
const plans = fc.array(fc.record({ source: choice, steps: fc.array(step, { maxLength: 3 }) }), {
  minLength: 2,
  maxLength: 7,
});

/** Makes views whose callbacks, while `isOn`, read any view and write the signals that others read. */
function tangle(plan, isOn) {
  const table = new HashTable([["a", 0]]);
  const signals = Array.from({ length: SIGNALS }, () => signal(0));
  const views = [];
  const relays = plan.map((_, index) => computed(() => views[index].get("a")));
  let calls = 0;

  function perform({ does, target }) {
    if (does === "get") return signals[target % SIGNALS].get();
    if (does === "set") return void signals[target % SIGNALS].set(calls);
    if (does === "read a computed") return relays[target % views.length].get();
    try {
      return views[target % views.length].get("a");
    } catch (error) {
      if (does === "read") throw error;
    }
  }

  for (const { source, steps } of plan) {
    const sources = [table, ...views];
    let turn = 0;
    const callback = (value) => {
      if (!isOn.get() || ++calls >= FUSE) return value;
      turn++;
      const due = steps.filter(({ every }) => turn % every === 0);
      return Math.max(value, ...due.map((step) => perform(step) ?? 0));
    };
    views.push(mapValues(sources[source % sources.length], callback));
  }
  return { views, perform, countCalls: () => calls };
}

test("views that read and wake each other at random come to rest, and recover", () => {
  const property = fc.property(plans, choice, (plan, firstRead) => {
    const isOn = signal(false);
    const { views, perform, countCalls } = tangle(plan, isOn);
    batch(() => {
      isOn.set(true);
      perform({ does: "try to read", target: firstRead });
    });
    expect(countCalls()).toBeLessThan(FUSE);
    isOn.set(false);
    expect(views.map((view) => view.get("a"))).toEqual(plan.map(() => 0));
  });
  fc.assert(property, { numRuns: 3000 });
});
