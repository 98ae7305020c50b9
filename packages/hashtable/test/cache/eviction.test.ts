import { inspect } from "node:util";
import { batch, computed, effect, scope, signal, transaction, UndoStack } from "@tendril/core";
import { CacheTable, filter, HashTable, ignoreCase, join, mapValues } from "@tendril/hashtable";
import { expect, test, vi } from "vitest";
import { abandon, fail, throwing } from "#testing/failure";
import { range } from "#testing/range";
import { watch } from "#testing/watch";
import { cacheOf, keysOf } from "../support/caches.js";

test("is a HashTable, with a table's options", () => {
  const equals = (a, b) => a.id === b.id;
  const cache = new CacheTable([["Ann", { id: 1 }]], { capacity: 1, keys: ignoreCase, equals });
  const first = cache.peek("ann");
  expect(cache.set("ANN", { id: 1 }).get("aNN")).toBe(first);
  expect(cache).toBeInstanceOf(HashTable);
  expect(inspect(cache)).toBe("CacheTable [ [ 'Ann', { id: 1 } ] ]");
});

test("evicts in the same batch as the write, and readers and views see a delete", () => {
  const { cache } = cacheOf("ab", { capacity: 2 });
  const view = mapValues(cache, (value) => value);
  const seen = [() => cache.size, () => cache.has("a"), () => keysOf(view)].map(watch);
  const listener = vi.fn();
  cache.onChange(listener);
  cache.set("c", "C");
  expect(seen).toEqual([[2], [true, false], ["ab", "bc"]]);
  expect(listener.mock.calls).toEqual([
    [
      [
        { type: "add", key: "c", value: "C" },
        { type: "delete", key: "a", previous: "A" },
      ],
    ],
  ]);
});

test.each([
  ["get", (cache) => cache.get("a")],
  ["get in a computed", (cache) => computed(() => cache.get("a")).get()],
  ["a set to the same value", (cache) => cache.set("a", "A")],
  ["update", (cache) => cache.update("a", (value) => value)],
  ["getOrInsert", (cache) => cache.getOrInsert("a", "other")],
  ["getOrInsertComputed", (cache) => cache.getOrInsertComputed("a", throwing("called"))],
  ["getOrLoad", (cache) => cache.getOrLoad("a", throwing("called"))],
  ["apply", (cache) => cache.apply([{ type: "update", key: "a", value: "A" }])],
  ["replace", (cache) => cache.replace([...cache].reverse())],
])("counts %s as use, which wakes nobody and moves nothing", (_, use) => {
  const { cache } = cacheOf("ab", { capacity: 2 });
  const seen = watch(() => [...cache].join());
  use(cache);
  expect([seen, keysOf(cache)]).toEqual([["a,A,b,B"], "ab"]);
  expect(keysOf(cache.set("c", "C"))).toBe("ac");
});

test.each([
  ["has", (cache) => cache.has("a")],
  ["peek", (cache) => cache.peek("a")],
  ["iteration", (cache) => cache.values().next()],
  ["a view", (cache) => filter(cache, () => true).get("a")],
  ["a join", (cache) => join(new HashTable([[1, "a"]]), cache, (key) => key).get(1)],
  ["a get in a failed transaction", (cache) => abandon(() => cache.get("a"))],
])("does not count %s as use", (_, look) => {
  const { cache } = cacheOf("ab", { capacity: 2 });
  look(cache);
  expect(keysOf(cache.set("c", "C"))).toBe("bc");
});

test("subscribes a reader of get, and not one of peek or a writer", () => {
  const { cache } = cacheOf("a", { capacity: 2 });
  const seen = [() => cache.get("a"), () => cache.peek("a"), () => void cache.set("b", 1)].map(
    watch,
  );
  cache.set("a", "new").set("b", 2);
  expect(seen).toEqual([["A", "new"], ["A"], [undefined]]);
});

test("subscribes a reader of getOrInsert to the value that it inserted", () => {
  const { cache } = cacheOf("", { capacity: 1 });
  const seen = watch(() => cache.getOrInsert("a", "A"));
  cache.set("a", "new");
  expect(seen).toEqual(["A", "new"]);
});

test("keeps the last of too many initial entries, also if a transaction that made it fails", () => {
  let made;
  abandon(() => {
    made = cacheOf("abca", { capacity: 2 });
  });
  expect(keysOf(made.cache)).toBe("ac");
  expect(keysOf(made.cache.set("d", "D"))).toBe("ad");
  expect(made.evicted).toEqual(["b capacity", "c capacity"]);
});

test("counts a patch as use, also one that changes no field", () => {
  const cache = new CacheTable(
    range(3, (key) => [key, { n: 0 }]),
    { capacity: 3 },
  );
  expect([cache.patch(0, { n: 0 }), cache.patch(1, ({ n }) => ({ n: n + 1 }))]).toEqual([
    { n: 0 },
    { n: 1 },
  ]);
  expect(keysOf(cache.set(3, {}))).toBe("013");
  expect(() => cache.patch(2, {})).toThrow("CacheTable: key must be in the table, got 2");
});

test("lets an UndoStack take back a write with its eviction, and never overfills for one", () => {
  const { cache, evicted } = cacheOf("a", { capacity: 1 });
  const history = new UndoStack();
  const seen = watch(() => keysOf(cache));
  history.record(() => cache.set("b", "B"));
  history.undo();
  history.record(() => cache.delete("a"));
  cache.set("c", "C");
  history.undo();
  expect(seen).toEqual(["a", "b", "a", "", "c", "a"]);
  expect(evicted).toEqual(["a capacity", "c capacity"]);
});

test("evicts only what is still too much at the end of a replace or an apply", () => {
  const { cache, evicted } = cacheOf("ab", { capacity: 2 });
  cache.apply([
    { type: "add", key: "c", value: "C" },
    { type: "delete", key: "b" },
  ]);
  expect([keysOf(cache), evicted]).toEqual(["ac", []]);
  cache.replace([..."xyc"].map((key) => [key, key]));
  expect([keysOf(cache), evicted]).toEqual(["cy", ["x capacity"]]);
});

test("calls onEvict when effects run, untracked, and only for evictions", () => {
  const source = signal(0);
  const onEvict = vi.fn(() => source.get());
  const cache = new CacheTable([["a", 1]], { capacity: 1, onEvict });
  const writer = watch(() =>
    batch(() => {
      cache.set("b", 2);
      return onEvict.mock.calls.length;
    }),
  );
  source.set(1);
  cache.set("b", 3).delete("b");
  cache.set("c", 4).clear();
  expect([writer, onEvict.mock.calls]).toEqual([[0], [[1, "a", "capacity"]]]);
});

test("makes every call of onEvict though one throws, and routes the error as an effect's", () => {
  const onEvict = vi.fn((_, key) => key === 0 && fail("failed"));
  const fill = (cache) => batch(() => range(3, (key) => cache.set(key, key)));
  expect(() => fill(new CacheTable(null, { capacity: 1, onEvict }))).toThrow("failed");
  const onError = vi.fn();
  let cache;
  const make = () => {
    cache = new CacheTable(null, { capacity: 1, onEvict });
  };
  scope(make, { onError });
  fill(cache);
  expect([onEvict.mock.calls.length, onError.mock.calls.length, cache.size]).toEqual([4, 1, 1]);
});

test("calls an onEvict that keeps putting entries back a cycle, and goes on working", () => {
  const onEvict = vi.fn((value, key) => cache.set(key, value));
  const cache = new CacheTable([["a", 1]], { capacity: 1, name: "pages", onEvict });
  expect(() => cache.set("b", 2)).toThrow('CacheTable "pages": cycle');
  onEvict.mockReset().mockImplementation(() => {});
  expect([keysOf(cache.set("c", 3)), onEvict.mock.calls.length]).toEqual(["c", 2]);
});

test("brings back what a failed transaction evicted, in its place, and tells nobody", () => {
  const { cache, evicted } = cacheOf("abc", { capacity: 3 });
  cache.get("a");
  const seen = watch(() => keysOf(cache));
  abandon(() => cache.set("d", "D").set("e", "E").set("b", "again").clear());
  expect([seen, keysOf(cache), evicted]).toEqual([["abc"], "abc", []]);
  transaction(() => {
    cache.set("f", "F");
    abandon(() => cache.set("g", "G"));
  });
  cache.set("h", "H");
  expect(evicted).toEqual(["b capacity", "c capacity"]);
});

test("evicts, though an effect of the write throws", () => {
  const { cache, evicted } = cacheOf("a", { capacity: 1 });
  effect(() => cache.has("b") && fail("failed"));
  expect(() => cache.set("b", "B")).toThrow("failed");
  expect([keysOf(cache), evicted]).toEqual(["b", ["a capacity"]]);
});

test.each([
  ["a key", (cache) => cache.set(1, "one")],
  ["equals", (cache) => cache.set("a", "refused")],
  ["a ttl", (cache) => cache.set("a", "new", { ttl: -1 })],
  ["change", (cache) => cache.update("a", throwing("failed"))],
  ["create", (cache) => cache.getOrInsertComputed("c", throwing("failed"))],
  ["a change", (cache) => cache.apply([{ type: "update", key: "a", value: "new" }, null])],
  ["an entry", (cache) => cache.replace([["a", "new"], 1])],
])("neither evicts nor counts a use when %s is refused", (_, write) => {
  const equals = (a, b) => (b === "refused" ? fail("failed") : a === b);
  const { cache, evicted } = cacheOf("ab", { capacity: 2, keys: ignoreCase, equals });
  expect(() => write(cache)).toThrow();
  expect([[...cache.values()], evicted]).toEqual([["A", "B"], []]);
  expect(keysOf(cache.set("z", "Z"))).toBe("bz");
});

test("evicts a key that was mutated, and so can no longer be looked up", () => {
  const keys = { hash: (key) => key.id, equals: (a, b) => a.id === b.id };
  const key = { id: 1 };
  const cache = new CacheTable([[key, "lost"]], { capacity: 1, keys });
  key.id = 2;
  expect([...cache.set({ id: 3 }, "new").values()]).toEqual(["new"]);
});

test("refuses a write from a callback of its own view", () => {
  const { cache } = cacheOf("a", { capacity: 1 });
  expect(() => filter(cache, () => cache.set("b", "B")).size).toThrow("own source");
  expect(keysOf(cache)).toBe("a");
});

test.each([
  [{}, TypeError, "it needs a capacity, a ttl or both"],
  [{ capacity: 0 }, RangeError, "capacity must be a positive integer, got 0"],
  [{ capacity: 1.5 }, RangeError, "capacity"],
  [{ capacity: NaN }, RangeError, "capacity"],
  [{ capacity: "1" }, TypeError, "capacity"],
  [{ ttl: 0 }, RangeError, "ttl must be a positive number of milliseconds, got 0"],
  [{ ttl: NaN }, RangeError, "ttl"],
  [{ ttl: null }, TypeError, "ttl"],
  [{ ttl: 1, onEvict: 1 }, TypeError, "onEvict must be a function, got 1"],
  [{ ttl: 1, equals: 1 }, TypeError, "equals must be a function, got 1"],
])("refuses the options %j", (options, type, message) => {
  const make = () => new CacheTable(null, { name: "pages", ...options });
  expect(make).toThrow(type);
  expect(make).toThrow(`CacheTable "pages": ${message}`);
});

test("refuses other bad arguments at the call", () => {
  const { cache } = cacheOf("", { capacity: 1 });
  expect(() => new CacheTable()).toThrow("CacheTable: it needs a capacity");
  expect(() => cache.set("a", 1, { ttl: -1 })).toThrow(RangeError);
  expect(() => cache.set("a", 1, 100)).toThrow("CacheTable: options must be an object, got 100");
  expect(() => cache.getOrLoad("a", 1)).toThrow("CacheTable: load must be a function, got 1");
  expect(cache.size).toBe(0);
});
