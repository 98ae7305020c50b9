import { batch } from "@tendril/core";
import { aggregate, CacheTable, count } from "@tendril/hashtable";
import { afterEach, beforeEach, expect, test, vi } from "vitest";
import { retainedBytes } from "#testing/memory";
import { range } from "#testing/range";

beforeEach(() => void vi.useFakeTimers());
afterEach(() => void vi.useRealTimers());

test.each([
  ["capacity", { capacity: 1000, ttl: 60_000 }, () => undefined],
  ["time", { ttl: 10 }, (key) => (key % 3 === 0 ? { ttl: 1 + (key % 17) } : undefined)],
])("passes a million entries through by %s, in steady memory", async (_, limits, optionsFor) => {
  let [key, evicted, mostTimers] = [0, 0, 0];
  const cache = new CacheTable(null, { ...limits, onEvict: () => evicted++ });
  const totals = aggregate(cache, () => "all", { rows: count() });
  const run = (rounds) => {
    for (let round = 0; round < rounds; round++) {
      batch(() => range(200, () => cache.set(key, key, optionsFor(key++))));
      mostTimers = Math.max(mostTimers, vi.getTimerCount());
      vi.advanceTimersByTime(1);
    }
  };
  run(500);
  expect(await retainedBytes(() => run(4500))).toBeLessThan(600_000);
  expect([mostTimers, evicted + totals.get("all").rows]).toEqual([1, 1_000_000]);
});
