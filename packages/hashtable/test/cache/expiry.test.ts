import { AsyncLocalStorage } from "node:async_hooks";
import { setTimeout } from "node:timers/promises";
import { batch, computed, detached, effect, scope, UndoStack, untracked } from "@tendril/core";
import { aggregate, CacheTable, count, HashTable, mapValues } from "@tendril/hashtable";
import { afterEach, beforeEach, describe, expect, test, vi } from "vitest";
import { abandon, fail } from "#testing/failure";
import { collectGarbage, retainedBytes, survivors } from "#testing/memory";
import { range } from "#testing/range";
import { watch } from "#testing/watch";
import { cacheOf, keysOf } from "../support/caches.js";

const pass = (time) => vi.advanceTimersByTime(time);

/** Moves the clock on and fires no timer, as a busy thread does. */
function stall(time) {
  const now = performance.now();
  vi.spyOn(performance, "now").mockReturnValue(now + time);
}

describe("with fake timers", () => {
  beforeEach(() => void vi.useFakeTimers());
  afterEach(() => void vi.restoreAllMocks().useRealTimers());

  test.each([100, 2 ** 33])("expires an entry %d ms after it was set, as a delete", (ttl) => {
    const { cache, evicted } = cacheOf("ab", { ttl });
    const totals = aggregate(cache, () => "all", { rows: count() });
    const seen = watch(() => totals.get("all")?.rows);
    pass(ttl - 1);
    cache.get("a");
    expect(evicted).toEqual([]);
    pass(1);
    expect([seen, evicted]).toEqual([
      [2, undefined],
      ["a expired", "b expired"],
    ]);
  });

  test("starts the time again at each set, even to the same value, and wakes nobody for that", () => {
    const { cache, evicted } = cacheOf("ab", { ttl: 100 });
    const seen = watch(() => cache.get("a"));
    pass(60);
    cache.set("a", "A");
    cache.getOrInsert("b", "B");
    pass(99);
    expect([seen, evicted]).toEqual([["A"], ["b expired"]]);
    pass(1);
    expect(seen).toEqual(["A", undefined]);
  });

  test("gives one entry its own ttl, until it is set again", () => {
    const { cache } = cacheOf("a", { ttl: 100 });
    cache.set("b", 1, { ttl: 300 }).set("c", 1, { ttl: 10 }).set("d", 1, { ttl: Infinity });
    cache.set("e", 1, { ttl: 10 }).set("e", 1, {});
    const seen = watch(() => `${keysOf(cache)} ${performance.now()}`);
    vi.runAllTimers();
    expect(seen).toEqual(["abcde 0", "abde 10", "bd 100", "d 300"]);
  });

  test("has one timer, and only while something can expire", () => {
    const { cache } = cacheOf("a", { capacity: 100 });
    const timersAfter = (write) => [write(), vi.getTimerCount()][1];
    expect([
      timersAfter(() => {}),
      timersAfter(() => range(50, (key) => cache.set(key, key, { ttl: 100 - key }))),
      timersAfter(() => pass(100)),
      timersAfter(() => cache.set("b", 1, { ttl: 5 }).delete("b")),
      timersAfter(() => cache.set("b", 1, { ttl: 5 }).set("b", 1)),
      timersAfter(() => cache.set("b", 1, { ttl: 5 }).clear()),
      timersAfter(() => abandon(() => cache.set("b", 1, { ttl: 5 }))),
    ]).toEqual([0, 1, 0, 0, 0, 0, 0]);
  });

  test("takes no notice of the system's clock", () => {
    const { cache } = cacheOf("a", { ttl: 100 });
    vi.setSystemTime(Date.now() + 5000);
    expect(cache.has("a")).toBe(true);
  });

  test.each([
    ["get", (cache) => cache.get("a"), undefined],
    ["peek", (cache) => cache.peek("a"), undefined],
    ["has", (cache) => cache.has("a"), false],
    ["size", (cache) => cache.size, 0],
    ["keys", (cache) => [...cache.keys()], []],
    ["values", (cache) => [...cache.values()], []],
    ["entries", (cache) => [...cache.entries()], []],
    ["iteration", (cache) => [...cache], []],
    ["forEach", (cache) => cache.forEach(fail), undefined],
    ["toJSON", (cache) => cache.toJSON(), []],
    ["onChange", (cache) => void cache.onChange(fail), undefined],
    ["set", (cache) => void cache.set("a", 1), undefined],
    ["delete", (cache) => cache.delete("a"), false],
    ["clear", (cache) => cache.clear(), undefined],
    ["update", (cache) => cache.update("a", (old) => old), undefined],
    ["getOrInsert", (cache) => cache.getOrInsert("a", 1), 1],
    ["getOrInsertComputed", (cache) => cache.getOrInsertComputed("a", () => 1), 1],
    ["getOrLoad", (cache) => cache.getOrLoad("a", () => 1), 1],
    ["replace", (cache) => cache.replace([]), undefined],
    ["apply", (cache) => cache.apply([]), undefined],
    ["a read in a batch", (cache) => batch(() => cache.size), 0],
    ["a read in a scope", (cache) => void scope(() => void cache.size), undefined],
  ])("when the timer is late, %s first removes what is due", async (_, operate, result) => {
    const { cache, evicted } = cacheOf("a", { ttl: 100 });
    stall(100);
    const given = operate(cache);
    expect(evicted).toEqual(["a expired"]);
    expect(await given).toEqual(result);
  });

  test.each([
    ["a computed", (read) => computed(read).get()],
    ["an effect", (read) => watch(read)[0]],
    ["an untracked part of an effect", (read) => watch(() => untracked(read))[0]],
    ["a view's callback", (read) => mapValues(new HashTable([[1, 1]]), read).get(1)],
  ])("leaves an entry that is due in place inside %s", (_, inside) => {
    const { cache, evicted } = cacheOf("a", { ttl: 100 });
    stall(100);
    expect([inside(() => cache.get("a")), evicted]).toEqual(["A", []]);
    expect([cache.get("a"), evicted]).toEqual([undefined, ["a expired"]]);
  });

  test("leaves it in place in a detached part of a callback of its own view", () => {
    const { cache } = cacheOf("a", { ttl: 100 });
    stall(100);
    expect(mapValues(cache, () => detached(() => cache.size)).get("a")).toBe(1);
  });

  test("does not fail a read with the error of an effect that the expiry woke", () => {
    const { cache } = cacheOf("a", { ttl: 100 });
    effect(() => cache.has("a") || fail("failed"));
    const deferred = vi.spyOn(globalThis, "queueMicrotask").mockImplementation(() => {});
    stall(100);
    expect(cache.size).toBe(0);
    expect(deferred.mock.calls[0][0]).toThrow("failed");
  });

  test("brings back an evicted, deleted or renewed entry with its old expiry", () => {
    const { cache, evicted } = cacheOf("abc", { capacity: 3, ttl: 100 });
    pass(60);
    abandon(() => cache.set("d", 1).set("b", 1).delete("c"));
    pass(39);
    expect(evicted).toEqual([]);
    pass(1);
    expect(evicted).toEqual(["a expired", "b expired", "c expired"]);
  });

  test("expires again what expired in a failed transaction", () => {
    const { cache, evicted } = cacheOf("a", { ttl: 100 });
    abandon(() => expect([pass(100), cache.size][1]).toBe(0));
    expect(evicted).toEqual([]);
    pass(1);
    expect(evicted).toEqual(["a expired"]);
  });

  test("lets onEvict renew an entry that expired", () => {
    const onEvict = (value, key) => cache.set(key, value + 1);
    const cache = new CacheTable([["a", 0]], { ttl: 10, onEvict });
    pass(2000);
    expect(cache.get("a")).toBe(200);
  });

  test("starts the time again at a patch, and does not patch an entry that is due", () => {
    const cache = new CacheTable([["a", { n: 0 }]], { ttl: 100 });
    pass(60);
    cache.patch("a", { n: 0 });
    pass(99);
    expect(cache.has("a")).toBe(true);
    stall(1);
    expect(() => cache.patch("a", { n: 1 })).toThrow(RangeError);
  });

  test("keeps an expiry out of an UndoStack's step, and gives what that restores a new life", () => {
    const { cache } = cacheOf("a", { ttl: 100 });
    const history = new UndoStack();
    cache.set("b", "B", { ttl: 150 });
    history.record(() => [pass(100), cache.delete("b")]);
    history.undo();
    const seen = watch(() => `${keysOf(cache)} ${performance.now()}`);
    vi.runAllTimers();
    expect(seen).toEqual(["b 100", " 200"]);
  });

  test("gives back the memory of a burst, and keeps the order and expiry of the rest", async () => {
    const { cache } = cacheOf("", { capacity: 100_003, ttl: 10, onEvict: undefined });
    const burst = () => {
      range(100_000, (key) => cache.set(key, key));
      cache.set("a", 1, { ttl: 300 }).set("b", 1, { ttl: 200 }).set("c", 1, { ttl: Infinity });
      pass(10);
    };
    expect(await retainedBytes(burst)).toBeLessThan(600_000);
    const seen = watch(() => `${keysOf(cache)} ${performance.now()}`);
    vi.runAllTimers();
    expect(seen).toEqual(["abc 10", "ac 200", "c 300"]);
  });
});

describe("with real timers", () => {
  test("expires an unread entry no sooner than its ttl, and holds no process", async () => {
    const timers = () => process.getActiveResourcesInfo().filter((kind) => kind === "Timeout");
    const [before, start] = [timers(), performance.now()];
    const { cache, evicted } = cacheOf("a", { ttl: 20 });
    const times = watch(() => cache.has("a") || performance.now() - start);
    expect(timers()).toEqual(before);
    await vi.waitUntil(() => evicted.length > 0, 30_000);
    expect(times[1]).toBeGreaterThanOrEqual(20);
  });

  test("hides an entry that came due while the thread was busy", () => {
    const { cache } = cacheOf("a", { ttl: 2 });
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 5);
    expect(cache.get("a")).toBeUndefined();
  });

  test("lets a dropped cache be collected, also one that its request's context held", async () => {
    const request = new AsyncLocalStorage();
    const cache = request.run({}, () => {
      request.getStore().cache = new CacheTable([[1, {}]], { ttl: 60_000 });
      return new WeakRef(request.getStore().cache.get(1));
    });
    expect(await survivors([cache])).toBe(0);
  });

  test("goes on expiring while only a view of it is held", async () => {
    const view = mapValues(new CacheTable([[1, 1]], { ttl: 500 }), String);
    await collectGarbage();
    await expect.poll(() => view.size, { timeout: 30_000 }).toBe(0);
  });

  test("lets go of what it evicts", async () => {
    const cache = new CacheTable(null, { capacity: 2, ttl: 5, onEvict: () => {} });
    const references = range(5, () => new WeakRef({}));
    for (const reference of references) cache.set(reference.deref(), reference.deref());
    await setTimeout(10);
    expect([cache.size, await survivors(references)]).toEqual([0, 0]);
  });

  test("calls onEvict in the context of the write that evicts, and in none from its timer", async () => {
    const request = new AsyncLocalStorage();
    const seen = [];
    const onEvict = () => seen.push(request.getStore());
    const cache = request.run("maker", () => new CacheTable([[1, 1]], { capacity: 1, onEvict }));
    request.run("writer", () => cache.set(2, 2, { ttl: 5 }));
    await vi.waitUntil(() => seen.length === 2, 30_000);
    expect(seen).toEqual(["writer", undefined]);
  });
});
