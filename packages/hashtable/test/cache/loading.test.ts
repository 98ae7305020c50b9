import { AsyncLocalStorage } from "node:async_hooks";
import { setTimeout } from "node:timers/promises";
import { effect, signal } from "@tendril/core";
import { ignoreCase } from "@tendril/hashtable";
import { afterEach, expect, test, vi } from "vitest";
import { abandon, fail, throwing } from "#testing/failure";
import { survivors } from "#testing/memory";
import { watch } from "#testing/watch";
import { cacheOf, keysOf } from "../support/caches.js";

/** A loader whose calls the test settles. */
function loader() {
  const calls = [];
  const load = (key, { signal }) =>
    new Promise((resolve, reject) => calls.push({ key, signal, resolve, reject }));
  return { calls, load };
}

afterEach(() => void vi.restoreAllMocks().useRealTimers());

test("shares one load among calls that overlap, and stores its result before they go on", async () => {
  const { cache } = cacheOf("", { capacity: 2, keys: ignoreCase });
  const load = vi.fn((key) => setTimeout(5, `${key}!`));
  const results = ["a", "A", "b"].map((key) => cache.getOrLoad(key, load));
  expect([load.mock.calls.length, cache.size]).toEqual([2, 0]);
  expect(await results[0].then(() => cache.peek("a"))).toBe("a!");
  expect(await Promise.all([...results, cache.getOrLoad("a", load)])).toEqual([
    "a!",
    "a!",
    "b!",
    "a!",
  ]);
  expect(load.mock.calls.map(([, { signal }]) => signal.aborted)).toEqual([false, false]);
});

test("stores undefined like any value", async () => {
  const { cache } = cacheOf("", { capacity: 1 });
  const load = vi.fn();
  for (let call = 0; call < 2; call++) await cache.getOrLoad("a", load);
  expect(load).toHaveBeenCalledOnce();
});

test("evicts, and starts the ttl, when the result arrives", async () => {
  vi.useFakeTimers();
  const { cache, evicted } = cacheOf("a", { capacity: 1, ttl: 100 });
  cache.getOrLoad("b", () => new Promise((resolve) => globalThis.setTimeout(resolve, 50)));
  await vi.advanceTimersByTimeAsync(149);
  expect(evicted).toEqual(["a capacity"]);
  await vi.advanceTimersByTimeAsync(1);
  expect(evicted).toEqual(["a capacity", "b expired"]);
});

test.each([
  ["throws", throwing("failed")],
  ["rejects", () => Promise.reject("failed")],
])("rejects every caller when the load %s, and loads again at the next call", async (_, load) => {
  const { cache } = cacheOf("", { capacity: 1 });
  const results = await Promise.allSettled([
    cache.getOrLoad("a", load),
    cache.getOrLoad("a", load),
  ]);
  expect([...results.map(({ reason }) => reason), cache.size]).toEqual(["failed", "failed", 0]);
  expect(await cache.getOrLoad("a", () => 1)).toBe(1);
});

test.each([
  ["set", (cache) => cache.set("a", "set"), "set"],
  ["delete", (cache) => cache.delete("a"), undefined],
  ["clear", (cache) => cache.clear(), undefined],
  ["update", (cache) => cache.update("a", () => "set"), "set"],
  ["getOrInsert", (cache) => cache.getOrInsert("a", "set"), "set"],
  ["replace", (cache) => cache.replace([]), undefined],
  ["apply", (cache) => cache.apply([{ type: "delete", key: "a" }]), undefined],
])("lets %s win over a load, whose result still goes to its callers", async (_, write, kept) => {
  const { cache } = cacheOf("", { capacity: 1 });
  const { calls, load } = loader();
  const result = cache.getOrLoad("a", load);
  write(cache);
  expect(calls[0].signal.reason).toMatchObject({ name: "AbortError" });
  calls[0].resolve("loaded");
  expect([await result, cache.get("a")]).toEqual(["loaded", kept]);
});

test("lets a load go on when another key is written", async () => {
  const { cache } = cacheOf("b", { capacity: 1 });
  const result = cache.getOrLoad("a", (_, { signal }) => setTimeout(1, "loaded", { signal }));
  cache.set("c", 1).delete("c");
  expect([await result, keysOf(cache)]).toEqual(["loaded", "a"]);
});

test("starts a new load after a delete, which the old one's end does not disturb", async () => {
  const { cache } = cacheOf("", { capacity: 1 });
  const { calls, load } = loader();
  const old = cache.getOrLoad("a", load);
  cache.delete("a");
  cache.getOrLoad("a", load);
  calls[0].reject(calls[0].signal.reason);
  await expect(old).rejects.toThrow("CacheTable: the key was set or deleted during its load");
  const shared = cache.getOrLoad("a", load);
  calls[1].resolve("new");
  expect([await shared, cache.get("a"), calls.length]).toEqual(["new", "new", 2]);
});

test("lets a load set its own key", async () => {
  const { cache } = cacheOf("", { capacity: 1 });
  const result = cache.getOrLoad("a", (key) => cache.set(key, "set") && "loaded");
  expect([await result, cache.get("a")]).toEqual(["loaded", "set"]);
});

test("does not let the writes of a failed transaction win", async () => {
  const { cache } = cacheOf("", { capacity: 1 });
  const { calls, load } = loader();
  const result = cache.getOrLoad("a", load);
  abandon(() => cache.set("a", "set"));
  abandon(() => cache.clear());
  calls[0].resolve("loaded");
  expect([await result, cache.get("a"), calls[0].signal.aborted]).toEqual([
    "loaded",
    "loaded",
    false,
  ]);
});

test("keeps the newer load, if a failed transaction replaced one", async () => {
  const { cache } = cacheOf("", { capacity: 1 });
  const { calls, load } = loader();
  const results = [cache.getOrLoad("a", load)];
  abandon(() => [cache.delete("a"), results.push(cache.getOrLoad("a", load))]);
  calls[1].resolve("new");
  calls[0].resolve("old");
  expect([await Promise.all(results), cache.get("a")]).toEqual([["old", "new"], "new"]);
});

test("subscribes as get does, and runs the load untracked and with no owner", async () => {
  const { cache } = cacheOf("", { capacity: 1 });
  const source = signal(0);
  let inner;
  const load = () => {
    inner = watch(() => source.get());
    return source.get();
  };
  const results = watch(() => cache.getOrLoad("a", load));
  source.set(1);
  expect(results).toHaveLength(1);
  await results[0];
  source.set(2);
  expect([await Promise.all(results), inner]).toEqual([
    [0, 0],
    [0, 1, 2],
  ]);
});

test("gives the result to its callers, though an effect of storing it throws", async () => {
  const { cache } = cacheOf("", { capacity: 1 });
  effect(() => cache.has("a") && fail("failed"));
  const deferred = vi.spyOn(globalThis, "queueMicrotask").mockImplementation(() => {});
  expect(await cache.getOrLoad("a", () => 1)).toBe(1);
  expect(deferred.mock.calls[0][0]).toThrow("failed");
});

test("runs a shared load in the context of the call that started it", async () => {
  const request = new AsyncLocalStorage();
  const { cache } = cacheOf("", { capacity: 1 });
  const ask = async () => [
    await cache.getOrLoad("a", () => request.getStore()),
    request.getStore(),
  ];
  expect(await Promise.all([request.run(1, ask), request.run(2, ask)])).toEqual([
    [1, 1],
    [1, 2],
  ]);
});

test("holds nothing of a load that has ended", async () => {
  const { cache } = cacheOf("", { capacity: 1 });
  const keys = [() => 1, throwing("failed")].map((load) => {
    const key = {};
    cache.getOrLoad(key, load).then(() => cache.delete(key), Boolean);
    return new WeakRef(key);
  });
  expect([await survivors(keys), cache.size]).toEqual([0, 0]);
});
