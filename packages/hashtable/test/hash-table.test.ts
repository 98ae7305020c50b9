import { batch, computed, effect, scope, signal, transaction } from "@tendril/core";
import { byFields, byValue, HashTable, ignoreCase } from "@tendril/hashtable";
import { describe, expect, test, vi } from "vitest";
import { abandon, fail } from "#testing/failure";
import { range } from "#testing/range";
import { watch } from "#testing/watch";
import { listen } from "./support/listen.js";
import { counted, numbered, order, tableOf } from "./support/rows.js";

// The two kinds of storage: the engine's Map, and our own table.
describe.each([
  ["no strategy", undefined],
  ["a strategy", byValue],
])("with %s", (_name, keys) => {
  const make = (fields = { a: 1, b: 2, c: 3 }, options = {}) =>
    tableOf(fields, { keys, ...options });

  describe("as a Map", () => {
    test("is not a subclass of Map, and can be copied into one", () => {
      expect(make()).not.toBeInstanceOf(Map);
      expect(new Map(make({ a: 1 }))).toEqual(new Map([["a", 1]]));
    });

    test("takes null, nothing or any iterable, in which the last value of a key wins", () => {
      expect([new HashTable(null, { keys }).size, new HashTable().size]).toEqual([0, 0]);
      const entries = ["a", "b", "a"].map((key, index) => [key, index]).values();
      expect(Object.fromEntries(new HashTable(entries, { keys }))).toEqual({ a: 2, b: 1 });
    });

    test("has NaN as one key, stores -0 as 0, and holds undefined", () => {
      const table = make({}).set(Number.NaN, 1).set(Number.NaN, 2).set(-0, undefined);
      expect([...table.keys()]).toEqual([Number.NaN, 0]);
      expect([table.get(Number.NaN), table.has(0), table.delete(0)]).toEqual([2, true, true]);
    });

    test("gives forEach the value, the key, the table and a this", () => {
      const table = make({ a: 1 });
      const [callback, self] = [vi.fn(), {}];
      table.forEach(callback, self);
      expect(callback).toHaveBeenCalledExactlyOnceWith(1, "a", table);
      expect(callback.mock.contexts[0]).toBe(self);
    });

    test("walks its own entries in forEach, whatever its iterator has been replaced with", () => {
      const table = make({ a: 1 });
      const callback = vi.fn();
      table[Symbol.iterator] = () => [].values();
      table.forEach(callback);
      expect(callback).toHaveBeenCalledExactlyOnceWith(1, "a", table);
    });

    test("lets forEach see what is added and deleted while it runs", () => {
      const table = make();
      const visited = [];
      table.forEach((_value, key) => {
        visited.push(key);
        if (key === "a") table.set("d", 4).delete("b");
      });
      expect(visited).toEqual(["a", "c", "d"]);
    });

    test("has iterators that inherit the engine's helpers, and go on after a break", () => {
      const iterator = make().keys();
      const root = Object.getPrototypeOf(Object.getPrototypeOf(new Map().keys()));
      expect(Object.prototype.isPrototypeOf.call(root, iterator)).toBe(true);
      for (const _ of iterator) break;
      expect([...iterator]).toEqual(["b", "c"]);
    });

    test("gives from toJSON what the constructor takes", () => {
      const copy = new HashTable(JSON.parse(JSON.stringify(make())), { keys });
      expect([...copy]).toEqual([...make()]);
    });
  });

  describe("getOrInsert and getOrInsertComputed", () => {
    test("insert only when the key is absent, even if its value is undefined", () => {
      const table = make({ a: 1, b: undefined });
      expect(["a", "b", "c"].map((key) => table.getOrInsert(key, 9))).toEqual([1, undefined, 9]);
      const create = vi.fn((key) => `${key}!`);
      expect(["b", "d", "d"].map((key) => table.getOrInsertComputed(key, create))).toEqual([
        undefined,
        "d!",
        "d!",
      ]);
      expect(create).toHaveBeenCalledOnce();
    });

    test("give create 0 for -0, and let its result win over its own write", () => {
      const table = make({});
      expect(table.getOrInsertComputed(-0, (key) => table.set(key, "inner") && key)).toBe(0);
      expect([...table]).toEqual([[0, 0]]);
    });

    test("subscribe to the key, but not to what create reads, nor to their own write", () => {
      const [table, other] = [make({}), signal(1)];
      const seen = watch(() => table.getOrInsertComputed("a", () => other.get()));
      other.set(2);
      table.set("b", 0);
      expect(seen).toEqual([1]);
      table.set("a", 5).delete("a");
      expect(seen).toEqual([1, 5, 2]);
    });

    test("store nothing if create throws, and wake the reader when the key comes", () => {
      const table = make({});
      const value = computed(() => table.getOrInsertComputed("a", () => fail("not loaded")));
      expect(() => value.get()).toThrow("not loaded");
      expect(table.size).toBe(0);
      table.set("a", 1);
      expect(value.get()).toBe(1);
    });
  });

  test("update passes the old value, returns the new, and changes nothing if it throws", () => {
    const table = make({ a: 1 });
    expect(["a", "b"].map((key) => table.update(key, (old = 10) => old + 1))).toEqual([2, 11]);
    expect(() => table.update("c", () => fail("no"))).toThrow("no");
    expect(Object.fromEntries(table)).toEqual({ a: 2, b: 11 });
  });

  describe("replace", () => {
    test("announces only the differences by equals, and leaves survivors in place", () => {
      const [a, b, c] = [{ n: 1 }, { n: 2 }, { n: 3 }];
      const table = make({ a, b, c }, { equals: (x, y) => x.n === y.n });
      const lists = listen(table);
      table.replace(Object.entries({ d: { n: 4 }, c: { n: 30 }, a: { n: 1 } }));
      expect(order(table)).toBe("acd");
      expect(table.get("a")).toBe(a);
      expect(lists).toEqual([
        [
          { type: "delete", key: "b", previous: b },
          { type: "add", key: "d", value: { n: 4 } },
          { type: "update", key: "c", value: { n: 30 }, previous: c },
        ],
      ]);
    });

    test("takes the table itself, or a generator that reads it", () => {
      const table = make();
      table.replace(table);
      table.replace(
        (function* () {
          for (const [key, value] of table) yield [key + key, value];
        })(),
      );
      expect(order(table)).toBe("aabbcc");
    });

    test("is all or nothing", () => {
      const table = make(undefined, { equals: (a, b) => (b === 13 ? fail("unlucky") : a === b) });
      const seen = watch(() => [...table]);
      expect(() => table.replace(Object.entries({ d: 4, b: 20, c: 13 }))).toThrow("unlucky");
      expect(() => table.replace([["d", 4], 5])).toThrow(TypeError);
      expect(seen).toEqual([[...make()]]);
      expect([...table]).toEqual([...make()]);
    });
  });

  describe("apply", () => {
    test("keeps a replica, from changes that have been cloned", () => {
      const [table, replica] = [make(), make()];
      table.onChange((changes) => replica.apply(structuredClone(changes)));
      const seen = watch(() => [...replica]);
      batch(() => table.set("a", undefined).set("d", new Date(0)).delete("b"));
      expect(seen).toEqual([[...make()], [...table]]);
    });

    test.each([null, 5, { type: "move", key: "a" }])("does nothing if a change is %o", (bad) => {
      const table = make();
      const lists = listen(table);
      expect(() => table.apply([{ type: "delete", key: "a" }, bad])).toThrow(TypeError);
      expect([order(table), lists]).toEqual(["abc", []]);
    });
  });

  describe("onChange", () => {
    test("gives one net change for each key, when the batch ends", () => {
      const table = make();
      const lists = listen(table);
      batch(() => {
        table.set("a", 10).set("a", 11).set("b", 20).delete("b");
        table.set("d", 4).set("d", 5).set("e", 0).delete("e");
        expect(lists).toEqual([]);
      });
      expect(lists).toEqual([
        [
          { type: "update", key: "a", value: 11, previous: 1 },
          { type: "delete", key: "b", previous: 2 },
          { type: "add", key: "d", value: 5 },
        ],
      ]);
    });

    test("is silent about the initial contents, changes that cancel out, and moves", () => {
      const table = make();
      const lists = listen(table);
      batch(() => table.set("a", 9).set("a", 1).set("d", 4).delete("d"));
      batch(() => table.delete("a") && table.set("a", 1));
      expect([order(table), lists]).toEqual(["bca", []]);
    });

    test("starts from the moment of the call, inside a batch too", () => {
      const table = make();
      const lists = batch(() => {
        const lists = listen(table.set("a", 10));
        table.set("a", 11);
        return lists;
      });
      expect(lists).toEqual([[{ type: "update", key: "a", value: 11, previous: 10 }]]);
    });

    test("tells a listener made in a failed transaction of the undoing", () => {
      const table = make();
      let lists;
      abandon(() => {
        lists = listen(table.set("d", 4));
      });
      expect(lists).toEqual([[{ type: "delete", key: "d", previous: 4 }]]);
    });

    test("nets a batch of thousands of writes", () => {
      const table = make({ a: 0 });
      const lists = listen(table);
      batch(() => {
        for (let n = 1; n <= 3000; n++) table.set("a", n).set(n, n).delete(n);
      });
      expect(lists).toEqual([[{ type: "update", key: "a", value: 3000, previous: 0 }]]);
    });

    test("runs untracked, and hears its own writes in a later call", () => {
      const [table, other] = [make({}), signal(0)];
      const heard = [];
      table.onChange((changes) => {
        heard.push(changes.map(({ key }) => key));
        table.set("echo", other.get());
      });
      table.set("a", 1);
      other.set(1);
      expect(heard).toEqual([["a"], ["echo"]]);
    });

    test("goes on after it throws, and the write stands", () => {
      const table = make({});
      const listener = vi.fn().mockImplementationOnce(() => fail("deaf"));
      table.onChange(listener);
      expect(() => table.set("a", 1)).toThrow("deaf");
      table.set("b", 2);
      expect(order(table)).toBe("ab");
      expect(listener).toHaveBeenLastCalledWith([{ type: "add", key: "b", value: 2 }]);
    });

    test("stops when told to, and with its owner", () => {
      const [table, listener] = [make(), vi.fn()];
      table.onChange(listener)();
      scope(() => table.onChange(listener))();
      table.clear();
      expect(listener).not.toHaveBeenCalled();
    });
  });

  describe("readers", () => {
    const readers = {
      get: (table) => table.get("a"),
      getOrInsert: (table) => table.getOrInsert("b", 2),
      absent: (table) => table.get("z"),
      has: (table) => table.has("a"),
      size: (table) => table.size,
      keys: (table) => [...table.keys()],
      values: (table) => [...table.values()],
      entries: (table) => [...table.entries()],
      forEach: (table) => table.forEach(() => {}),
      loop: (table) => [...table],
    };
    const whole = "values entries forEach loop";

    test.each([
      ["an update", (table) => table.set("a", 9), `get ${whole}`],
      ["an update of another key", (table) => table.set("b", 9), `getOrInsert ${whole}`],
      ["an addition", (table) => table.set("z", undefined), `absent size keys ${whole}`],
      ["a deletion", (table) => table.delete("a"), `get has size keys ${whole}`],
      ["a move", (table) => table.delete("a") && table.set("a", 1), `keys ${whole}`],
      ["a swap of keys", (table) => table.set("d", 3).delete("c"), `keys ${whole}`],
      ["an equal write", (table) => table.set("a", 1), ""],
      ["deleting an absent key", (table) => table.delete("z"), ""],
      ["a write and its reverse", (table) => table.set("a", 9).set("a", 1), ""],
      ["a failed transaction", (table) => abandon(() => table.clear()), ""],
    ])("woken by %s", (_change, write, woken) => {
      const table = make();
      const runs = Object.values(readers).map((read) => watch(() => read(table)));
      batch(() => write(table));
      expect(
        Object.keys(readers)
          .filter((_name, index) => runs[index].length > 1)
          .join(" "),
      ).toBe(woken);
    });

    test("sleep when NaN is set over NaN", () => {
      const table = make({ a: Number.NaN });
      const seen = watch(() => [table.get("a"), ...table]);
      table.set("a", Number.NaN);
      expect(seen).toHaveLength(1);
    });

    test("that nobody watches run again only if their answer has changed", () => {
      const table = make();
      const read = counted(() => [table.get("a"), table.has("z"), table.size, order(table)]);
      const value = computed(read);
      value.get();
      table.set("b", 9);
      value.get();
      expect(read.calls).toBe(1);
      table.set("a", 9);
      expect(value.get()).toEqual([9, false, 3, "abc"]);
    });

    test("of one key all wake, whichever of them have stopped", () => {
      const table = make();
      const runs = range(9, () => 0);
      const stops = range(9, (index) =>
        effect(() => {
          runs[index]++;
          if (index % 2) table.has("a");
          else table.get("a");
        }),
      );
      for (const index of [0, 3, 8]) stops[index]();
      table.delete("a");
      expect(runs).toEqual([1, 2, 2, 1, 2, 2, 2, 2, 1]);
    });

    test("are not made by writes", () => {
      const [table, other] = [make(), signal(0)];
      const seen = watch(() => {
        table.set("a", 0).delete("b");
        table.update("a", () => other.get());
        table.replace(table);
        table.apply([{ type: "add", key: "e", value: 5 }]);
        table.clear();
      });
      table.set("a", 7).set("b", 7).set("e", 7);
      other.set(1);
      expect(seen).toHaveLength(1);
    });
  });

  describe("equals", () => {
    test("keeps the old value when it finds no change", () => {
      const row = { n: 1 };
      const table = make({ a: row }, { equals: (a, b) => a.n === b.n });
      const lists = listen(table);
      expect(table.set("a", { n: 1 }).get("a")).toBe(row);
      expect(lists).toEqual([]);
    });

    test("by default takes a mutated row for unchanged", () => {
      const table = make({ a: { n: 1 } });
      const seen = watch(() => table.get("a").n);
      table.set("a", Object.assign(table.get("a"), { n: 2 }));
      expect(seen).toEqual([1]);
    });

    test("that is always false announces a mutated row, to its readers alone", () => {
      const table = make({ a: { n: 1 }, b: { n: 1 } }, { equals: () => false });
      const [a, b] = ["a", "b"].map((key) => watch(() => table.get(key).n));
      const lists = listen(table);
      table.set("a", Object.assign(table.get("a"), { n: 2 }));
      abandon(() => table.set("b", table.get("b")));
      expect([a, b, lists.length]).toEqual([[1, 2], [1], 1]);
    });

    test("judges a value that is set, and set back to an equal one", () => {
      const table = make({ a: { n: 1 } }, { equals: (a, b) => a.n === b.n });
      const [seen, lists] = [watch(() => [table.get("a"), ...table]), listen(table)];
      batch(() => table.set("a", { n: 2 }).set("a", { n: 1 }));
      expect([seen.length, lists]).toEqual([1, []]);
    });

    test("is not asked about an absent value, and subscribes nothing", () => {
      const other = signal(0);
      const equals = vi.fn((a, b) => other.get() >= 0 && a === b);
      const table = make({}, { equals });
      const seen = watch(() => table.set("a", 1).set("a", 2).delete("a"));
      other.set(1);
      expect([equals.mock.calls, seen.length]).toEqual([[[1, 2]], 1]);
    });

    test("that throws, or writes to the table, refuses the write", () => {
      const table = make(undefined, {
        name: "stock",
        equals: (_old, next) => (next === "throw" ? fail("no") : table.delete("a")),
      });
      expect(() => table.set("b", "throw")).toThrow("no");
      expect(() => table.set("a", 9)).toThrow('HashTable "stock": its equals must not write to it');
      expect(Object.fromEntries(table)).toEqual({ b: 2, c: 3 });
    });
  });

  test("a failed inner transaction is undone, order included, and the outer goes on", () => {
    const table = make();
    transaction(() => {
      table.delete("a");
      abandon(() => table.set("a", 0).set("d", 0).delete("b"));
      table.set("e", 5).set("a", 1);
    });
    expect(order(table)).toBe("bcea");
  });

  test("a table made in a failed transaction keeps its initial entries", () => {
    let table;
    abandon(() => {
      table = make().set("d", 4);
    });
    expect(order(table)).toBe("abc");
  });

  test("a failed transaction restores thousands of keys in order, after growth", () => {
    const table = make();
    table.replace(numbered(2000));
    abandon(() => {
      table.clear();
      for (let key = 9000; key >= 0; key--) table.set(key, "new");
    });
    expect([...table.values()]).toEqual(range(2000));
    expect(range(9001).filter((key) => table.has(key))).toEqual(range(2000));
  });
});

describe("a key strategy", () => {
  test("leaves the table with the first spelling, in changes too", () => {
    const table = tableOf({ Alice: 1 }, { keys: ignoreCase });
    const lists = listen(table);
    table.set("ALICE", 2).replace([["alice", 3]]);
    expect([order(table), ...lists.flat().map(({ key }) => key)]).toEqual(range(3, () => "Alice"));
  });

  test("makes one update of a deletion and an addition in another spelling", () => {
    const table = tableOf({ Alice: 1 }, { keys: ignoreCase });
    const lists = listen(table);
    batch(() => table.delete("alice") && table.set("ALICE", 2));
    expect(lists).toEqual([[{ type: "update", key: "ALICE", value: 2, previous: 1 }]]);
  });

  test("that throws while changes are listed still gives a list that replays", () => {
    let isBroken = false;
    const equals = (a, b) => (isBroken ? fail("broken") : ignoreCase.equals(a, b));
    const table = tableOf({ Alice: 1 }, { keys: { hash: ignoreCase.hash, equals } });
    const lists = listen(table);
    batch(() => {
      table.delete("Alice");
      table.set("ALICE", 2);
      isBroken = true;
    });
    expect(lists.flat().map(({ type }) => type)).toEqual(["delete", "add"]);
  });

  test("is called as methods", () => {
    class Modulo {
      #base = 10;
      hash(key) {
        return key % this.#base;
      }
      equals(a, b) {
        return (a - b) % this.#base === 0;
      }
    }
    const table = new HashTable([[3, "three"]], { keys: new Modulo() });
    expect([table.get(13), ...watch(() => table.get(23))]).toEqual(["three", "three"]);
  });

  test("subscribes nothing", () => {
    const other = signal(1);
    const keys = { hash: () => other.get() * 0, equals: (a, b) => other.get() > 0 && a === b };
    const table = tableOf({ a: 1 }, { keys });
    const seen = watch(() => table.set("b", 2).get("b"));
    other.set(2);
    expect(seen).toEqual([2]);
  });

  test.each(["hash", "equals"])("whose %s throws leaves the table as it was", (method) => {
    const keys = { hash: () => 0, equals: (a, b) => a === b };
    const sound = keys[method];
    keys[method] = (...args) => (args.includes("bad") ? fail("bad key") : sound(...args));
    const table = tableOf({ a: 1 }, { keys });
    const seen = watch(() => [...table]);
    for (const attempt of [
      () => table.set("bad", 1),
      () => table.delete("bad"),
      () => table.getOrInsert("bad", 1),
      () => table.update("bad", () => 1),
      () => table.replace(Object.entries({ b: 1, bad: 2 })),
      () => table.apply(["b", "bad"].map((key) => ({ type: "add", key, value: 1 }))),
    ]) {
      expect(attempt).toThrow("bad key");
    }
    expect([order(table), seen.length]).toEqual(["a", 1]);
  });

  test("is not called by a rollback or by clear", () => {
    const keys = { hash: counted(() => 0), equals: counted(Object.is) };
    const table = tableOf({ a: 1, b: 2 }, { keys });
    abandon(() => {
      table.set("c", 3).delete("a");
      keys.hash.calls = keys.equals.calls = 0;
    });
    table.clear();
    expect([keys.hash.calls, keys.equals.calls]).toEqual([0, 0]);
  });

  test("whose equals writes to the table refuses the outer write", () => {
    const keys = { hash: () => 0, equals: () => table.clear() };
    const table = tableOf({ a: 1 }, { keys });
    expect(() => table.set("b", 2)).toThrow("the equals of its keys must not write to it");
    expect([table.size, ...table]).toEqual([0]);
  });

  test("whose hash writes to the table leaves both writes", () => {
    const hash = (key) => {
      if (key === "a") for (const other of range(20)) table.set(other, 0);
      return String(key).length;
    };
    const table = tableOf({}, { keys: { hash, equals: Object.is } });
    expect([...table.set("a", 1).keys()]).toEqual([...range(20), "a"]);
  });

  test("loses only the entry whose key is mutated", () => {
    const mutated = { x: -1 };
    const table = new HashTable([[mutated, "lost"]], { keys: byFields("x") });
    mutated.x = 5;
    for (const x of range(100)) table.set({ x }, x);
    expect([table.size, [...table.values()]]).toEqual([101, ["lost", ...range(100)]]);
    expect(range(100, (x) => table.get({ x }))).toEqual(range(100));
    expect(table.has({ x: -1 })).toBe(false);
    table.clear();
    expect([table.size, ...table]).toEqual([0]);
  });

  test("wakes a reader that reused one key object for several lookups", () => {
    const table = new HashTable(null, { keys: byFields("x") });
    const scratch = { x: 0 };
    const seen = watch(() => range(3, (x) => table.get(Object.assign(scratch, { x }))).join());
    table.set({ x: 1 }, "one");
    expect(seen).toEqual([",,", ",one,"]);
  });
});

test.each([
  [() => new HashTable(5), "HashTable: entries must be iterable, got 5"],
  [() => new HashTable({ a: 1 }), "HashTable: entries must be iterable, got an object"],
  [() => new HashTable(["ab"]), 'HashTable: an entry must be a [key, value] pair, got "ab"'],
  [() => new HashTable([], 5), "HashTable: options must be an object, got 5"],
  [() => new HashTable([], { name: 5 }), "HashTable: name must be a string, got 5"],
  [() => new HashTable([], { name: "t", equals: 5 }), '"t": equals must be a function, got 5'],
  [() => new HashTable([], { keys: null }), "keys must be an object with hash and equals"],
  [() => new HashTable([], { keys: byFields }), "hash and equals functions, got a function"],
  [() => new HashTable([], { keys: { hash: () => 1 } }), "hash and equals functions"],
  [() => tableOf({ a: 1 }, { keys: { hash: String, equals: Object.is } }), 'a number, got "a"'],
  [() => tableOf({ a: 1 }, { keys: { hash: () => 1n, equals: Object.is } }), "a number, got 1n"],
  [() => new HashTable().forEach(), "callback must be a function, got undefined"],
  [() => new HashTable().onChange({}), "listener must be a function, got an object"],
  [() => new HashTable().update("a", 1), "change must be a function, got 1"],
  [() => tableOf({ a: 1 }).getOrInsertComputed("a", 1), "create must be a function, got 1"],
  [() => new HashTable().replace(null), "entries must be iterable, got null"],
  [() => new HashTable().apply({ type: "add" }), "changes must be iterable, got an object"],
])("refuses a bad argument with a TypeError (%#)", (attempt, message) => {
  expect(attempt).toThrow(TypeError);
  expect(attempt).toThrow(message);
});

describe("a table whose first key is a number", () => {
  test("takes keys of every other kind later, under an iterator and a transaction", () => {
    const table = numbered(20_000);
    const map = new Map(table);
    const [actual, expected] = [table.entries(), map.entries()];
    const others = ["a", {}, Symbol("key"), 1n, null, Number.NaN];
    for (const target of [table, map]) for (let key = 0; key < 20_000; key += 3) target.delete(key);
    abandon(() => table.delete(1) && table.set("gone", 0));
    for (const target of [table, map]) for (const key of others) target.set(key, 1);
    expect([...actual]).toEqual([...expected]);
    expect([...map].filter(([key, value]) => table.get(key) !== value)).toEqual([]);
    for (const key of map.keys()) table.delete(key);
    expect(table.size).toBe(0);
  });

  test("shows it to an iterator and a reader from when the table was empty", () => {
    const [iterated, read] = [new HashTable(), new HashTable()];
    const keys = iterated.keys();
    const seen = [];
    effect(() => void seen.push(read.get(1)));
    abandon(() => read.set(1, "gone"));
    for (const table of [iterated, read]) table.set(1, "a");
    expect([...keys, ...seen]).toEqual([1, undefined, "a"]);
  });
});

test("wakes the only reader of a key that is far down a large table", () => {
  const table = numbered(5000);
  const seen = watch(() => table.get(4999));
  table.set(4999, "last");
  expect(seen).toEqual([4999, "last"]);
});

describe("a reader that iterates", () => {
  test("sees a key that it added itself, before anything watched it", () => {
    const table = tableOf({ a: 1 });
    const keys = computed(() => {
      const before = order(table);
      table.set("b", 2);
      return before;
    });
    expect(watch(() => keys.get()).at(-1)).toBe("ab");
  });

  test("sees a key that equals added while it judged writes that cancel out", () => {
    let isArmed = false;
    const equals = (a, b) => {
      if (isArmed && !table.has("b")) table.set("b", 2);
      return a === b;
    };
    const table = tableOf({ a: 1 }, { equals });
    const seen = watch(() => [...table.values()].join());
    batch(() => {
      table.set("a", 5).set("a", 1);
      isArmed = true;
    });
    expect(seen).toEqual(["1", "1,2"]);
  });

  test("shares with the others one comparison of each changed value", () => {
    const equals = counted(Object.is);
    const table = tableOf({ a: 1 }, { equals });
    const readers = range(100, () => watch(() => [...table.values()].join()));
    table.set("a", 2);
    expect(readers).toEqual(range(100, () => ["1", "2"]));
    expect(equals.calls).toBeLessThan(5);
  });
});
