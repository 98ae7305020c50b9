import fc from "fast-check";
import { expect, test } from "vitest";
import { range } from "#testing/range";
import { ExtremeHeap } from "../../src/reducers/extreme-heap.js";
import { counted } from "../support/rows.js";

test("knows the least of a multiset as values come and go", () => {
  const step = fc.tuple(fc.constantFrom("add", "add", "remove", "removeFirst"), fc.nat(60));
  fc.assert(
    fc.property(fc.array(step, { maxLength: 300, size: "max" }), (steps) => {
      const heap = new ExtremeHeap((a, b) => a - b);
      const model = [];
      for (const [kind, given] of steps) {
        const value = kind === "removeFirst" ? heap.first : given;
        heap[kind === "add" ? "add" : "remove"](value);
        if (kind === "add") model.push(value);
        else if (model.includes(value)) model.splice(model.indexOf(value), 1);
      }
      const drained = model.map(() => {
        const first = heap.first;
        heap.remove(first);
        return first;
      });
      expect([...drained, heap.first]).toEqual([...model.sort((a, b) => a - b), undefined]);
    }),
  );
});

test("loses its first value in about 2 log n comparisons", () => {
  const compare = counted((a, b) => a - b);
  const heap = new ExtremeHeap(compare);
  for (const value of range(2 ** 14)) heap.add(value);
  compare.calls = 0;
  heap.remove(0);
  expect(heap.first).toBe(1);
  expect(compare.calls).toBeLessThanOrEqual(28);
});
