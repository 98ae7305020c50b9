import { computed, effect, signal } from "@tendril/core";
import { PriorityQueue } from "@tendril/queue";
import fc from "fast-check";
import { expect, it, vi } from "vitest";
import { abandon, fail } from "#testing/failure";
import { retainedBytes } from "#testing/memory";
import { watch } from "#testing/watch";

const drain = (queue) => Array.from({ length: queue.size }, () => queue.shift());
const scattered = (length) => Array.from({ length }, (_, index) => (index * 7919) % length);

it("sorts any numbers, with 0 and -0 in order of arrival", () => {
  const numbers = fc.array(fc.oneof(fc.double({ noNaN: true }), fc.constantFrom(0, -0, 1)));
  const property = (initial, later, descending) => {
    const queue = new PriorityQueue(initial, { descending });
    for (const item of later) queue.push(item);
    const sorted = [...initial, ...later].sort((a, b) => (descending ? b - a : a - b));
    expect(drain(queue)).toEqual(sorted);
  };
  fc.assert(fc.property(numbers, numbers, fc.boolean(), property));
});

it("puts missing keys last, in both directions", () => {
  const items = [2, NaN, 1, undefined, 3, null];
  expect(drain(new PriorityQueue(items))).toEqual([1, 2, 3, NaN, undefined, null]);
  expect(drain(new PriorityQueue(items, { descending: true }))).toEqual([
    3,
    2,
    1,
    NaN,
    undefined,
    null,
  ]);
});

it("applies compare to the keys, and takes its NaN for a tie", () => {
  const options = { by: (word) => (word.length > 1 ? Infinity : 0), compare: (a, b) => a - b };
  expect(drain(new PriorityQueue(["bb", "aa", "c", "dd"], options))).toEqual([
    "c",
    "bb",
    "aa",
    "dd",
  ]);
});

it("calls by once as an item enters or is replaced", () => {
  const by = vi.fn((job) => job.due);
  const job = { due: 5 };
  const queue = new PriorityQueue([{ due: 2 }, { due: 3 }], { by });
  const handle = queue.insert(job);
  job.due = 1;
  expect(queue.toArray()[2]).toBe(job);
  queue.replace(handle, job);
  abandon(() => queue.shift());
  expect(drain(queue)[0]).toBe(job);
  expect(by).toHaveBeenCalledTimes(4);
});

it("heaps in O(n), changes in O(log n), and walks lazily", () => {
  let calls = 0;
  const compare = (a, b) => {
    calls++;
    return a - b;
  };
  const cost = (work) => {
    calls = 0;
    work();
    return calls;
  };
  const falling = Array.from({ length: 2 ** 16 }, (_, index) => -index);
  const queue = new PriorityQueue(falling, { compare });
  expect(calls).toBeLessThan(2 * falling.length);
  const handle = queue.insert(-1e9);
  expect(cost(() => queue.replace(handle, 1))).toBeLessThan(40);
  expect(cost(() => queue.remove(handle))).toBeLessThan(40);
  expect(cost(() => queue.shift())).toBeLessThan(40);
  expect(cost(() => queue[Symbol.iterator]().next())).toBeLessThan(40);
  expect(cost(() => abandon(() => queue.clear()))).toBe(0);
});

it("gives its memory back after a million numbers have drained", async () => {
  const queue = new PriorityQueue();
  const bytes = await retainedBytes(() => {
    for (let item = 0; item < 1_000_000; item++) queue.push(item);
    queue.clear();
  });
  expect(bytes).toBeLessThan(200_000);
  expect(queue.size).toBe(0);
});

it("refuses a key with no order as it enters, even as the only item", () => {
  const queue = new PriorityQueue();
  expect(() => queue.push({})).toThrow("has no natural order");
  expect(queue.size).toBe(0);
});

it("refuses a comparator that returns a boolean", () => {
  const queue = new PriorityQueue([1], { compare: (a, b) => a > b, name: "jobs" });
  expect(() => queue.push(2)).toThrow(
    new TypeError('PriorityQueue "jobs": the result of compare must be a number, got true'),
  );
});

it.each([{ by: "due" }, { compare: 1 }, { descending: 1 }])("refuses the options %o", (options) =>
  expect(() => new PriorityQueue([], options)).toThrow(TypeError),
);

const operations = {
  push: (queue) => queue.push(-1),
  shift: (queue) => queue.shift(),
  remove: (queue, handle) => queue.remove(handle),
  replace: (queue, handle) => queue.replace(handle, 99),
  toArray: (queue) => queue.toArray(),
};

it.each([
  ["throws", () => fail("failed"), "failed"],
  ["pushes", (queue) => queue.push(0), "must not change the queue"],
  ["shifts", (queue) => queue.shift(), "must not change the queue"],
  ["clears", (queue) => queue.clear(), "must not change the queue"],
  ["removes", (queue, handle) => queue.remove(handle), "must not change the queue"],
])("changes nothing when the n-th call of by or compare %s", (_, misbehave, message) => {
  for (const operate of Object.values(operations)) {
    for (let nth = 1; nth <= 4; nth++) {
      let countdown = 0;
      const tick = (result) => (--countdown === 0 ? misbehave(queue, handle) : result);
      const queue = new PriorityQueue([], { by: tick, compare: (a, b) => tick(a - b) });
      for (const item of scattered(100)) queue.push(item);
      const handle = queue.insert(-0.5);
      const before = queue.toArray();
      countdown = nth;
      expect(() => operate(queue, handle)).toThrow(message);
      expect(queue.toArray()).toEqual(before);
      expect(queue.remove(handle)).toBe(true);
      expect(drain(queue)).toEqual(before.slice(1));
    }
  }
});

it("lets a comparator read the queue as it was, and keeps that reader current", () => {
  const sizes = new Set();
  const size = computed(() => queue.size);
  const compare = (a, b) => {
    sizes.add(size.get());
    return a - b;
  };
  const queue = new PriorityQueue([2], { compare });
  queue.push(1);
  expect([[...sizes], size.get()]).toEqual([[1], 2]);
});

it("does not subscribe an effect to what by and compare read", () => {
  const weight = signal(1);
  const options = { by: (n) => n * weight.get(), compare: (a, b) => (a - b) * weight.get() };
  const seen = watch(() => {
    const queue = new PriorityQueue([3, 1, 2], options);
    return [queue.push(0), queue.shift(), queue.toArray()];
  });
  weight.set(2);
  expect(seen).toEqual([[true, 0, [1, 2, 3]]]);
});

it("runs the effects of a callback's own writes after the change", () => {
  const latest = signal(0);
  const by = (item) => {
    latest.set(item);
    return item;
  };
  const queue = new PriorityQueue([], { by });
  effect(() => latest.get() === 5 && queue.push(1));
  queue.push(5);
  expect(queue.toArray()).toEqual([1, 5]);
});
