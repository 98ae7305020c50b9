import { batch, effect, scope, signal } from "@tendril/core";
import { LinkedQueue, Queue, QueueFullError } from "@tendril/queue";
import { describe, expect, it } from "vitest";
import { abandon, fail } from "#testing/failure";
import { watch } from "#testing/watch";
import { deferredErrors } from "../support/async.js";

describe("indexes", () => {
  it("count from the back when negative, and find nothing out of range", () => {
    const queue = new Queue(["a", "b", "c"]);
    expect([0, -0, 2, -1, -3].map((index) => queue.at(index))).toEqual(["a", "a", "c", "c", "a"]);
    for (const index of [3, -4, Infinity, -Infinity]) {
      expect([queue.at(index), queue.removeAt(index)]).toEqual([undefined, undefined]);
      expect(() => queue.set(index, "x")).toThrow(
        new RangeError(`Queue: index must be in range for a size of 3, got ${index}`),
      );
    }
    expect(queue.toArray()).toEqual(["a", "b", "c"]);
  });

  it.each([
    [0.5, RangeError],
    [NaN, RangeError],
    ["0", TypeError],
  ])("refuse %s", (index, kind) => {
    const queue = new Queue([1, 2]);
    for (const method of ["at", "set", "removeAt"])
      expect(() => queue[method](index)).toThrow(kind);
    expect(() => queue.findIndex(Boolean, index)).toThrow(kind);
  });

  it("are found from a starting point", () => {
    const queue = new Queue([5, 6, 5, 6]);
    const find = (from) => queue.findIndex((item) => item < 6, from);
    expect([undefined, 1, 3, -2, -9, 9].map(find)).toEqual([0, 2, -1, 2, 0, -1]);
    expect(queue.findIndex((_, index) => index === 3)).toBe(3);
    expect(() => queue.findIndex(null)).toThrow("test must be a function");
    expect(() => queue.findIndex(() => queue.pop())).toThrow("changed during iteration");
  });

  it("wake their readers on any change of the items, and on nothing else", () => {
    const queue = new Queue([1, 2]);
    const readers = [() => queue.at(0), () => queue.findIndex((item) => item > 2)].map(watch);
    queue.set(1, 3);
    queue.set(1, 3);
    queue.capacity = 5;
    expect(readers).toEqual([
      [1, 1],
      [-1, 1],
    ]);
  });
});

describe("capacity", () => {
  it("is unlimited by default, and wakes readers of isFull and capacity when they change", () => {
    const queue = new Queue([1]);
    const [isFull, capacity] = [() => queue.isFull, () => queue.capacity].map(watch);
    queue.capacity = 3;
    queue.capacity = 3;
    queue.push(2);
    queue.capacity = 2;
    abandon(() => Object.assign(queue, { capacity: 9 }));
    queue.pop();
    expect(isFull).toEqual([false, true, false]);
    expect(capacity).toEqual([Infinity, 3, 2]);
  });

  it("holds when it is lowered, or put back, in a queue that has been written to", () => {
    const queue = new Queue([], { overflow: "reject" });
    queue.push(1);
    queue.capacity = 2;
    expect([queue.push(2), queue.push(3)]).toEqual([true, false]);
    abandon(() => Object.assign(queue, { capacity: 9 }).push(3));
    expect(queue.push(3)).toBe(false);
  });

  it("cannot be set below the size", () => {
    const queue = new Queue([1, 2, 3], { capacity: 4 });
    expect(() => Object.assign(queue, { capacity: 2 })).toThrow(
      new RangeError("Queue: capacity must be at least the size, 3, got 2"),
    );
    expect(queue.capacity).toBe(4);
  });

  it.each([0, -1, 1.5, NaN])("cannot be %s", (capacity) => {
    const error = new RangeError(
      `Queue "jobs": capacity must be a positive integer, got ${capacity}`,
    );
    expect(() => new Queue([], { capacity, name: "jobs" })).toThrow(error);
    expect(() => Object.assign(new Queue([], { name: "jobs" }), { capacity })).toThrow(error);
  });

  it("applies to initial items", () => {
    const fill = (overflow) => new Queue([1, 2, 3], { capacity: 2, overflow }).toArray();
    expect(() => fill(undefined)).toThrow(QueueFullError);
    expect(() => fill("throw")).toThrow("Queue: it is full, at its capacity of 2");
    expect(fill("reject")).toEqual([1, 2]);
    expect(fill("drop-oldest")).toEqual([2, 3]);
  });
});

it.each([{ overflow: "drop" }, { capacity: "1" }, { onEnter: 1 }, { onLeave: null }])(
  "refuses the options %o",
  (options) => expect(() => new Queue([], options)).toThrow(TypeError),
);

it.each([Queue, LinkedQueue])("wakes a reader of last only when it changes, in a %o", (Kind) => {
  const queue = new Kind([1, 2]);
  const seen = watch(() => queue.last);
  queue.shift();
  queue.push(2);
  queue.push(3);
  queue.clear();
  expect(seen).toEqual([2, 3, undefined]);
});

it("hands over the item from pop and removeAt when an effect throws", () => {
  const queue = new Queue([1, 2, 3]);
  effect(() => (queue.size < 3 ? fail("failed") : undefined));
  const take = () => expect([queue.pop(), queue.removeAt(1)]).toEqual([3, 2]);
  expect(deferredErrors(take)).toHaveLength(2);
});

describe("hooks", () => {
  function logged(items, options = {}, calls = []) {
    const onEnter = (item) => calls.push(`+${item}`);
    const onLeave = (item) => calls.push(`-${item}`);
    return [new Queue(items, { onEnter, onLeave, ...options }), calls];
  }

  it("hear of initial items, each newcomer before the item that it drops", () => {
    const [, calls] = logged([1, 2, 3], { capacity: 2, overflow: "drop-oldest" });
    expect(calls).toEqual(["+1", "+2", "+3", "-1"]);
  });

  it("hear nothing of a queue whose making failed", () => {
    const calls = [];
    expect(() => logged([1, 2], { capacity: 1 }, calls)).toThrow(QueueFullError);
    batch(() => {});
    expect(calls).toEqual([]);
  });

  it("stay balanced for a queue that was made in a failed transaction, and is used anyway", () => {
    const calls = [];
    let queue;
    abandon(() => {
      [queue] = logged([1], {}, calls);
      queue.push(2);
    });
    expect(calls).toEqual([]);
    queue.clear();
    expect(calls).toEqual(["+1", "-1"]);
  });

  it("wait for the end of a batch", () => {
    const [queue, calls] = logged([]);
    batch(() => expect([queue.push(1), queue.shift(), calls]).toEqual([true, 1, []]));
    expect(calls).toEqual(["+1", "-1"]);
  });

  it("subscribe nothing", () => {
    const source = signal(0);
    const queue = new Queue([], { onEnter: () => source.get() });
    const seen = watch(() => queue.push(1));
    source.set(1);
    expect(seen).toHaveLength(1);
  });

  it("all run when one throws, and its error goes to the scope that made the queue", () => {
    const errors = [];
    let queue;
    const make = () => {
      queue = new Queue([1, 2], { onLeave: fail });
    };
    scope(make, { onError: (error) => errors.push(error) });
    queue.clear();
    expect(errors).toEqual([1, 2]);
    expect(() => new Queue([], { onEnter: fail }).push(new Error("hook"))).toThrow("hook");
  });

  it("may change the queue, and are still called in order", () => {
    const calls = [];
    const onEnter = (item) => {
      calls.push(`+${item}`);
      if (item === 1) abandon(() => queue.push(9));
      if (item === 1) queue.set(0, 3);
    };
    const [queue] = logged([], { onEnter }, calls);
    batch(() => [queue.push(1), queue.push(2)]);
    expect(calls).toEqual(["+1", "+2", "+3", "-1"]);
  });

  it("end with a cycle error if they never stop changing it, and miss no item", () => {
    let isLooping = true;
    const entered = [];
    const onEnter = (item) => {
      entered.push(item);
      if (isLooping) queue.push(item + 1);
    };
    const queue = new Queue([], { onEnter });
    expect(() => queue.push(0)).toThrow("Queue: cycle");
    isLooping = false;
    queue.push(-1);
    expect(entered).toEqual(queue.toArray());
  });
});
