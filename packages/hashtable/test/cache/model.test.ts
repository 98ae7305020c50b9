import { transaction } from "@tendril/core";
import { byValue, CacheTable, mapValues } from "@tendril/hashtable";
import fc from "fast-check";
import { LRUCache } from "lru-cache";
import { afterEach, expect, test, vi } from "vitest";
import { abandon } from "#testing/failure";
import { range } from "#testing/range";

afterEach(() => void vi.useRealTimers());

const byKey = (entries) => [...entries].sort(([a], [b]) => a - b);

test("evicts exactly as lru-cache does", () => {
  const method = fc.constantFrom(..."set set set set get get get has peek delete".split(" "));
  const step = fc.oneof(
    { arbitrary: fc.tuple(method, fc.nat(11), fc.nat(2)), weight: 60 },
    fc.constant(["clear"]),
  );
  let evictions = 0;
  const property = (capacity, isWatched, steps) => {
    const [ours, theirs] = [[], []];
    const onEvict = (value, key) => ours.push([key, value]);
    const dispose = (value, key, reason) => reason === "evict" && theirs.push([key, value]);
    const cache = new CacheTable(null, { capacity, onEvict });
    const peer = new LRUCache({ max: capacity, dispose });
    const shown = isWatched ? mapValues(cache, (value) => value) : cache;
    for (const [method, key, value] of steps) {
      const args = method === "set" ? [key, value] : [key];
      const results = [cache[method](...args), peer[method](...args)];
      if (method !== "set") expect(results[0]).toBe(results[1]);
    }
    expect([ours, byKey(shown)]).toEqual([theirs, byKey(peer)]);
    evictions += ours.length;
  };
  const program = fc.array(step, { maxLength: 120, size: "max" });
  fc.assert(fc.property(fc.integer({ min: 1, max: 8 }), fc.boolean(), program, property), {
    numRuns: 300,
  });
  expect(evictions).toBeGreaterThan(1000);
});

/** The rules, with no thought for speed. `entries` is in the order of iteration. */
class PlainCache {
  state = { entries: [], evicted: [] };
  ticks = 0;

  constructor(
    readonly capacity,
    readonly ttl,
  ) {}

  find = (key) => this.state.entries.find((entry) => entry.key === key);
  get(key) {
    return Object.assign(this.find(key) ?? {}, { used: ++this.ticks }).value;
  }
  set(key, value, { ttl = this.ttl }) {
    if (!this.find(key)) this.state.entries.push({ key });
    const used = ++this.ticks;
    Object.assign(this.find(key), { value, used, written: used, due: performance.now() + ttl });
    const { entries } = this.state;
    if (entries.length <= this.capacity) return;
    this.evict(entries.toSorted((a, b) => a.used - b.used)[0], "capacity");
  }
  delete(key) {
    this.state.entries = this.state.entries.filter((entry) => entry.key !== key);
  }
  evict({ key, value }, reason) {
    this.delete(key);
    this.state.evicted.push([value, key, reason]);
  }
  expire() {
    const due = this.state.entries.filter((entry) => entry.due <= performance.now());
    due.sort((a, b) => a.due - b.due || a.written - b.written);
    for (const entry of due) this.evict(entry, "expired");
  }
}

test("agrees with a plain model, through lifetimes, bursts and nested transactions", () => {
  vi.useFakeTimers();
  const kinds = "set set set set set set get get delete pass pass commit fail fail end end";
  const step = fc.record({
    kind: fc.oneof(
      { arbitrary: fc.constantFrom(...kinds.split(" ")), weight: 100 },
      fc.constant("burst"),
    ),
    key: fc.nat(15),
    ttl: fc.constantFrom(undefined, undefined, undefined, 1, 4, 9, 20, 35, Infinity),
  });
  const property = (capacity, keys, steps) => {
    vi.clearAllTimers();
    const evicted = [];
    const onEvict = (...args) => args[1] >= 0 && evicted.push(args);
    const cache = new CacheTable(null, { capacity, ttl: 12, keys, onEvict });
    const view = mapValues(cache, (value) => value);
    const model = new PlainCache(capacity, 12);
    const pending = [...steps];
    const run = (depth) => {
      for (let next = pending.shift(); next !== undefined; next = pending.shift()) {
        const { kind, key, ttl } = next;
        if (kind === "end" && depth > 0) return;
        if (kind === "set") for (const one of [cache, model]) one.set(key, pending.length, { ttl });
        if (kind === "get") expect(cache.get(key)).toBe(model.get(key));
        if (kind === "delete") for (const one of [cache, model]) one.delete(key);
        if (kind === "commit") transaction(() => run(depth + 1));
        if (kind === "fail") {
          const before = structuredClone(model.state);
          abandon(() => run(depth + 1));
          model.state = before;
        }
        if (kind === "pass" && depth === 0) {
          vi.advanceTimersByTime(key);
          model.expire();
        }
        // A table that grows and shrinks this much renumbers its slots.
        if (kind === "burst" && capacity === Infinity) {
          range(3000, (key) => cache.set(-1 - key, key, { ttl }));
          range(3000, (key) => cache.delete(-1 - key));
        }
        const { entries } = model.state;
        expect([...view]).toEqual(entries.map(({ key, value }) => [key, value]));
        expect(vi.getTimerCount()).toBe(entries.some(({ due }) => due < Infinity) ? 1 : 0);
        if (depth === 0) expect(evicted).toEqual(model.state.evicted);
      }
    };
    run(0);
  };
  const program = fc.array(step, { maxLength: 100, size: "max" });
  const [capacity, keys] = [
    fc.constantFrom(1, 4, 10, Infinity),
    fc.constantFrom(undefined, byValue),
  ];
  fc.assert(fc.property(capacity, keys, program, property), { numRuns: 150 });
});
