import { inspect } from "node:util";
import { batch, computed, effect } from "@tendril/core";
import { LinkedQueue, PriorityQueue, Queue } from "@tendril/queue";
import { reactive } from "@vue/reactivity";
import { describe, expect, it } from "vitest";
import { abandon, fail } from "#testing/failure";
import { retainedBytes, survivors } from "#testing/memory";
import { watch } from "#testing/watch";
import { deferredErrors } from "../support/async.js";

describe.each([
  ["Queue", (items?, options?) => new Queue(items, options)],
  ["LinkedQueue", (items?, options?) => new LinkedQueue(items, options)],
  // With one priority for all, it is first in, first out like the others.
  ["PriorityQueue", (items?, options?) => new PriorityQueue(items, { by: () => 0, ...options })],
])("%s", (kind, make) => {
  it("gives a, b, c and d back in that order", () => {
    const queue = make(["a", "b"]);
    expect([queue.push("c"), queue.push("d")]).toEqual([true, true]);
    expect([queue.first, queue.size, queue.isEmpty]).toEqual(["a", 4, false]);
    expect([1, 2, 3, 4, 5].map(() => queue.shift())).toEqual(["a", "b", "c", "d", undefined]);
    expect([queue.first, queue.size, queue.isEmpty]).toEqual([undefined, 0, true]);
  });

  it("holds undefined as an item", () => {
    const queue = make([undefined, 1]);
    expect([queue.toArray(), queue.shift(), queue.size]).toEqual([[undefined, 1], undefined, 1]);
  });

  it("shows its items to JSON.stringify and console.log", () => {
    expect(JSON.stringify(make([1, 2]))).toBe("[1,2]");
    expect(inspect(make([1, 2]))).toBe(`${kind} [ 1, 2 ]`);
  });

  it("works inside Vue's reactive()", () => {
    const { queue } = reactive({ queue: make([1]) });
    queue.push(2);
    expect([...queue]).toEqual([1, 2]);
  });

  it("refuses items that are not iterable, naming itself", () => {
    expect(() => make(5, { name: "jobs" })).toThrow(
      new TypeError(`${kind} "jobs": items must be iterable, got 5`),
    );
  });

  it("wakes readers of size, isEmpty and first only when their value changes", () => {
    const queue = make();
    const [size, isEmpty, first] = ["size", "isEmpty", "first"].map((key) =>
      watch(() => queue[key]),
    );
    queue.push(7);
    queue.push(7);
    batch(() => [queue.push(8), queue.shift()]);
    queue.shift();
    queue.clear();
    queue.clear();
    expect(size).toEqual([0, 1, 2, 1, 0]);
    expect(isEmpty).toEqual([true, false, true]);
    expect(first).toEqual([undefined, 7, 8, undefined]);
  });

  it("wakes readers of the whole on any change", () => {
    const queue = make([1]);
    const readers = [() => queue.toArray(), () => queue.toJSON(), () => [...queue]].map(watch);
    batch(() => [queue.shift(), queue.push(2)]);
    for (const seen of readers) expect(seen).toEqual([[1], [2]]);
  });

  it("does not subscribe an effect that only writes", () => {
    const queue = make([1, 2]);
    const seen = watch(() => [queue.push(3), queue.shift(), queue.clear()]);
    queue.push(4);
    expect(seen).toHaveLength(1);
  });

  it("keeps a computed current, before, while and after it is watched", () => {
    const queue = make([1]);
    const first = computed(() => queue.first);
    const next = () => batch(() => queue.push(queue.shift() + 1));
    expect(first.get()).toBe(1);
    queue.push(1);
    expect(first.get()).toBe(1);
    queue.shift();
    next();
    expect(first.get()).toBe(2);
    const seen = [];
    const stop = first.subscribe((value) => seen.push(value));
    next();
    stop();
    next();
    expect([seen, first.get()]).toEqual([[2, 3], 4]);
  });

  it("notices a reader, an iterator or a transaction that comes after unwatched writes", () => {
    const [read, walked, restored] = [make(), make(), make()];
    for (const queue of [read, walked, restored]) for (const item of [1, 2]) queue.push(item);
    const seen = watch(() => read.size);
    const iterator = walked[Symbol.iterator]();
    read.push(3);
    walked.shift();
    abandon(() => [restored.shift(), restored.push(3)]);
    expect([seen, restored.shift(), restored.size]).toEqual([[2, 3], 1, 1]);
    expect(() => iterator.next()).toThrow("changed during iteration");
  });

  it("wakes nobody for a transaction that is undone", () => {
    const queue = make([1, 2]);
    const readers = [() => queue.size, () => queue.first, () => queue.toArray()].map(watch);
    abandon(() => [queue.shift(), queue.push(3), queue.clear()]);
    expect(readers).toEqual([[2], [1], [[1, 2]]]);
  });

  it("never takes a later change for one that was undone", () => {
    const queue = make();
    const items = computed(() => queue.toArray());
    abandon(() => [queue.push(1), items.get()]);
    queue.push(2);
    expect(items.get()).toEqual([2]);
  });

  it("makes an iterator throw after a change, even before its first or last step", () => {
    for (const steps of [0, 1, 2]) {
      const queue = make([1, 2]);
      const iterator = queue[Symbol.iterator]();
      for (let step = 0; step < steps; step++) iterator.next();
      queue.push(queue.shift());
      expect(() => iterator.next()).toThrow(`${kind}: it was changed during iteration`);
    }
  });

  it("lets an iterator go on after a change that was undone", () => {
    const queue = make([1, 2, 3]);
    const seen = [];
    for (const item of queue) {
      seen.push(item);
      abandon(() => [queue.clear(), queue.push(9)]);
    }
    expect(seen).toEqual([1, 2, 3]);
  });

  it("throws an effect's error from push, but hands over the item from shift", () => {
    const queue = make();
    const error = new Error("effect");
    effect(() => (queue.size > 0 ? fail(error) : undefined));
    expect(() => queue.push(1)).toThrow(error);
    expect(() => queue.push(2)).toThrow(error);
    expect(deferredErrors(() => expect(queue.shift()).toBe(1))).toEqual([error]);
  });

  it("keeps no item that has left", async () => {
    const queue = make();
    watch(() => [queue.isEmpty, queue.first === undefined]);
    const add = () => {
      const item = {};
      queue.push(item);
      return new WeakRef(item);
    };
    const references = Array.from({ length: 300 }, add);
    queue.clear();
    abandon(() => references.push(add()));
    references.push(...Array.from({ length: 300 }, add));
    queue.push("stays");
    for (let left = 300; left > 0; left--) queue.shift();
    expect(await survivors(references)).toBe(0);
    expect(queue.toArray()).toEqual(["stays"]);
  });

  it("gives its memory back after a million items have drained", async () => {
    const queue = make();
    const bytes = await retainedBytes(() => {
      for (let item = 0; item < 1_000_000; item++) queue.push(item);
      while (queue.size > 1) queue.shift();
    });
    expect(bytes).toBeLessThan(500_000);
    expect(queue.first).toBe(999_999);
  });

  it("does not hold a computed that nothing watches, or an effect that has stopped", async () => {
    const queue = make();
    const references = [computed, (read) => effect(read)()].map((use) => {
      const read = () => queue.size;
      use(read)?.get();
      return new WeakRef(read);
    });
    expect(await survivors(references)).toBe(0);
    expect(queue.push(1)).toBe(true);
  });
});

describe.each([
  ["LinkedQueue", (items?) => new LinkedQueue(items)],
  ["PriorityQueue", (items?) => new PriorityQueue(items, { by: () => 0 })],
])("the handles of a %s", (kind, make) => {
  it("give false once the item has left, or in another queue", () => {
    const queue = make();
    const [shifted, removed, cleared] = [1, 2, 3].map((item) => queue.insert(item));
    queue.shift();
    expect(queue.remove(removed)).toBe(true);
    queue.clear();
    queue.insert(4);
    const foreign = [new LinkedQueue().insert(5), new PriorityQueue().insert(6)];
    for (const handle of [shifted, removed, cleared, ...foreign]) {
      expect([queue.remove(handle), queue.replace(handle, 0)]).toEqual([false, false]);
    }
    expect(queue.toArray()).toEqual([4]);
  });

  it.each([undefined, null, 0, {}])("do not include %s", (handle) => {
    expect(() => make().remove(handle)).toThrow(`${kind}: handle must be a result of insert, got`);
  });

  it("work inside Vue's reactive()", () => {
    const queue = make();
    expect(queue.remove(reactive({ handle: queue.insert(1) }).handle)).toBe(true);
  });

  it("keep neither an item that has left nor its queue alive", async () => {
    const [handle, references] = (() => {
      const [queue, item] = [make([{}, {}]), {}];
      const handle = queue.insert(item);
      const references = [queue, ...queue].map((target) => new WeakRef(target));
      queue.remove(handle);
      return [handle, references];
    })();
    expect(await survivors(references)).toBe(0);
    expect(make().remove(handle)).toBe(false);
  });
});
