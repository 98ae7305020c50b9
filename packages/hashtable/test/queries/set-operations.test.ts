import { batch, signal } from "@tendril/core";
import {
  between,
  byIdentity,
  except,
  filter,
  groupBy,
  HashSet,
  HashTable,
  ignoreCase,
  intersect,
  join,
  mapValues,
  sortBy,
  union,
} from "@tendril/hashtable";
import { describe, expect, test } from "vitest";
import { abandon, fail } from "#testing/failure";
import { range } from "#testing/range";
import { watch } from "#testing/watch";
import { listen } from "../support/listen.js";
import { contents, counted, numbered, order, tableOf } from "../support/rows.js";

const same = (value) => value;
const tableWith = (keys, options) =>
  new HashTable(
    [...keys].map((key) => [key, key]),
    options,
  );
const countedKeys = () => ({ hash: counted(same), equals: counted(Object.is) });

describe.each([
  ["a table", tableWith],
  ["a view", (keys) => filter(tableWith(keys), same)],
  ["a group", (keys) => groupBy(tableWith(keys), () => 0).get(0)],
  ["a set", (keys) => new HashSet(keys)],
])("with %s as each other", (_name, otherOf) => {
  const source = tableOf({ a: 1, b: 2, c: 3, d: 4 });

  test("intersect keeps the source's rows whose key is in every other", () => {
    expect([...intersect(source, otherOf("zca"))]).toEqual([
      ["a", 1],
      ["c", 3],
    ]);
    expect(order(intersect(source, [otherOf("abc"), otherOf("dcb")]))).toBe("bc");
  });

  test("except keeps those whose key is in none", () => {
    expect([...except(source, otherOf("zca"))]).toEqual([
      ["b", 2],
      ["d", 4],
    ]);
    expect(order(except(source, [otherOf("a"), otherOf("ac")]))).toBe("bd");
  });
});

describe.each([
  ["intersect", intersect, (inside) => inside],
  ["except", except, (_inside, outside) => outside],
])("%s", (name, operator, either) => {
  test("with no others is the source, and may be given the source itself or one other twice", () => {
    const [source, other] = [tableWith("ab"), tableWith("a")];
    const views = [[], source, [other, other]].map((others) => operator(source, others));
    source.set("c", "c");
    other.set("b", "b").delete("a");
    expect(views.map(order)).toEqual(["abc", either("abc", ""), either("b", "ac")]);
  });

  test.each([
    ["table", tableWith],
    ["set", (keys) => new HashSet(keys)],
  ])("follows both its source and another %s", (_kind, otherOf) => {
    const [source, other] = [tableWith("abc"), otherOf("bz")];
    const view = operator(source, other);
    const add = (key) => (other.add ? other.add(key) : other.set(key, 0));
    add("a");
    expect(order(view)).toBe(either("ab", "c"));
    source.set("z", 1).set("y", 1).delete("a");
    expect(order(view)).toBe(either("bz", "cy"));
    abandon(() => {
      other.clear();
      expect(order(view)).toBe(either("", "bczy"));
    });
    expect(order(view)).toBe(either("bz", "cy"));
    other.delete("b");
    expect(order(view)).toBe(either("z", "bcy"));
  });

  test("wakes nobody for another's values, or for keys that the source lacks", () => {
    const [source, other] = [tableWith("ab"), tableWith("a")];
    const view = operator(source, other);
    const [seen, lists] = [watch(() => [...view]), listen(view)];
    other.set("a", 2).set("z", 1).delete("z");
    batch(() => other.delete("a") && other.set("a", 3));
    expect([seen.length, lists]).toEqual([1, []]);
  });

  test("asks each other by its own strategy", () => {
    const [loose, strict] = [new HashSet(["A"], { keys: ignoreCase }), new HashSet(["A"])];
    const view = operator(tableWith("aAbB"), loose);
    expect(order(view)).toBe(either("aA", "bB"));
    loose.add("b").delete("a");
    expect(order(view)).toBe(either("bB", "aA"));

    const reverse = operator(tableWith("ab", { keys: ignoreCase }), strict);
    expect(order(reverse)).toBe(either("", "ab"));
    strict.add("a").add("B").delete("A");
    expect([order(reverse), reverse.has(either("A", "B"))]).toEqual([either("a", "b"), true]);
  });

  test("has another's error, until that is mended", () => {
    const table = tableOf({ a: 1 });
    const view = operator(
      tableWith("abc"),
      mapValues(table, (n) => n ?? fail("unlucky")),
    );
    table.set("a", null).set("b", 1);
    expect(() => view.size).toThrow("unlucky");
    table.delete("a");
    expect(order(view)).toBe(either("b", "ac"));
  });

  test("has another's error only while its source has rows", () => {
    const source = tableWith("");
    const view = operator(
      source,
      mapValues(tableWith("a"), () => fail("unlucky")),
    );
    expect(view.size).toBe(0);
    source.set("b", 1);
    expect(() => view.size).toThrow("unlucky");
    source.delete("b");
    expect(view.size).toBe(0);
  });

  test("has the error of another's strategy, while the source has the key that it refuses", () => {
    const source = tableWith("ab");
    const view = operator(source, new HashSet("A", { keys: ignoreCase }));
    source.set(5, 5);
    expect(() => view.size).toThrow("ignoreCase: a key must be a string");
    source.delete(5);
    expect(order(view)).toBe(either("a", "b"));
  });

  test("goes on with another that has stopped", () => {
    const table = numbered(4);
    const other = filter(table, (n) => n < 2);
    const view = operator(table, other);
    other.stop();
    table.delete(0);
    table.set(7, 0).set(1, 9).set(0, 9);
    expect(order(view)).toBe(either("10", "237"));
  });

  test("does not see later changes to the array of others", () => {
    const [source, others] = [tableWith("ab"), [tableWith("ac")]];
    const view = operator(source, others);
    others.push(tableWith("d"));
    source.set("c", 1).set("d", 1);
    expect(order(view)).toBe(either("ac", "bd"));
  });

  test("hashes nothing between views of one table", () => {
    const keys = countedKeys();
    const table = new HashTable(
      range(2000, (key) => [key, key]),
      { keys },
    );
    const [from, hashes] = [signal(1000), () => keys.hash.calls + keys.equals.calls];
    const loaded = hashes();
    const others = [between(sortBy(table, same), { from }), filter(table, (n) => n >= 1200)];
    const view = operator(mapValues(table, same), others);
    from.set(1500);
    expect([view.size, hashes()]).toEqual([either(500, 1200), loaded]);
  });

  test("asks each other a few times for one changed row", () => {
    const keys = countedKeys();
    const [source, ...others] = range(
      4,
      () =>
        new HashTable(
          range(2000, (key) => [key, key]),
          { keys },
        ),
    );
    operator(source, others);
    for (const write of [() => source.set(-1, 0), () => others[1].delete(7)]) {
      keys.hash.calls = 0;
      write();
      expect(keys.hash.calls).toBeLessThanOrEqual(12);
    }
  });

  test("refuses a source or an other of the wrong kind", () => {
    for (const others of [new Set(), new Map(), undefined, ["a"], [tableWith("a"), null]]) {
      const call = () => operator(tableWith("a"), others, { name: "mine" });
      expect(call).toThrow(TypeError);
      expect(call).toThrow(`${name} "mine": `);
    }
    expect(() => operator(new HashSet(), tableWith("a"))).toThrow("source must be a HashTable");
  });
});

describe("union", () => {
  test("has each key of any source, with the value of the first that has it", () => {
    const [first, second] = [tableOf({ a: 1, b: 1 }), tableOf({ b: 2, c: 2 })];
    const view = union([first, second]);
    const lists = listen(view);
    expect([...view]).toEqual([
      ["a", 1],
      ["b", 1],
      ["c", 2],
    ]);
    second.set("b", 3).set("a", 3).delete("a");
    expect(lists).toEqual([]);
    first.set("c", undefined).delete("b");
    second.delete("b");
    expect(lists).toEqual([
      [{ type: "update", key: "c", value: undefined, previous: 2 }],
      [{ type: "update", key: "b", value: 3, previous: 1 }],
      [{ type: "delete", key: "b", previous: 3 }],
    ]);
  });

  test("says nothing when a row passes from one source to another", () => {
    const table = numbered(4);
    const least = signal(2);
    const view = union([
      filter(table, (n) => n < least.get()),
      filter(table, (n) => n >= least.get()),
    ]);
    const lists = listen(view);
    least.set(4);
    least.set(0);
    expect([view.size, lists]).toEqual([4, []]);
  });

  test("uses the first source's strategy, unless it is given keys", () => {
    const [loose, strict] = [tableOf({ a: 1 }, { keys: ignoreCase }), tableOf({ A: 2, B: 2 })];
    expect(contents(union([loose, strict]))).toEqual({ a: 1, B: 2 });
    expect(contents(union([strict, loose]))).toEqual({ A: 2, B: 2, a: 1 });
    expect(contents(union([loose, strict], { keys: byIdentity }))).toEqual({ a: 1, A: 2, B: 2 });
    const merged = union([strict, loose], { keys: ignoreCase });
    expect([merged.size, merged.get("a")]).toEqual([2, 2]);
    strict.delete("A");
    expect([merged.size, merged.get("A")]).toEqual([2, 1]);
  });

  test("keeps a key while any of one source's spellings of it is left", () => {
    const table = tableOf({ a: 1, A: 2 });
    const view = union([table], { keys: ignoreCase });
    table.delete("A");
    expect([view.size, view.get("A")]).toEqual([1, 1]);
    table.set("A", 2).delete("a");
    expect([view.size, view.get("a")]).toEqual([1, 2]);
  });

  test("takes no sources, or one twice", () => {
    const table = tableWith("ab");
    const twice = union([table, table]);
    table.delete("a");
    expect([union([]).size, order(twice)]).toEqual([0, "b"]);
  });

  test("is restored by a failed transaction", () => {
    const [first, second] = [tableOf({ a: 1, b: 1 }), tableOf({ b: 2, c: 2 })];
    const view = union([first, second]);
    const seen = watch(() => [...view].join(" "));
    abandon(() => {
      first.clear();
      expect(contents(view)).toEqual({ b: 2, c: 2 });
    });
    first.delete("b");
    expect(seen).toEqual(["a,1 b,1 c,2", "a,1 b,2 c,2"]);
  });

  test("has any source's error, until that is mended", () => {
    const table = tableOf({ b: null });
    const view = union([tableOf({ a: 1 }), mapValues(table, (n) => n ?? fail("unlucky"))]);
    expect(() => view.size).toThrow("unlucky");
    table.set("b", 2);
    expect(contents(view)).toEqual({ a: 1, b: 2 });
  });

  test("asks each source a few times for one changed row", () => {
    const keys = countedKeys();
    const sources = range(
      3,
      () =>
        new HashTable(
          range(2000, (key) => [key, key]),
          { keys },
        ),
    );
    union(sources);
    keys.hash.calls = 0;
    sources[0].delete(7);
    expect(keys.hash.calls).toBeLessThanOrEqual(9);
  });

  test("hashes nothing between views of one table", () => {
    const [keys, to] = [countedKeys(), signal(100)];
    const table = new HashTable(
      range(2000, (key) => [key, key]),
      { keys },
    );
    const loaded = keys.hash.calls;
    const view = union([between(sortBy(table, same), { to }), filter(table, (n) => n >= 1900)]);
    to.set(500);
    expect([view.size, keys.hash.calls]).toEqual([600, loaded]);
  });

  test("refuses anything but an array of tables and views", () => {
    for (const sources of [
      tableWith("a"),
      undefined,
      [new Map()],
      [tableWith("a"), new HashSet()],
    ]) {
      expect(() => union(sources, { name: "all" })).toThrow(TypeError);
      expect(() => union(sources, { name: "all" })).toThrow('union "all": ');
    }
  });
});

test.each([intersect, except, (source, other) => join(source, other, same)])(
  "the other table's error shows only while the source has rows (%#)",
  (combine) => {
    const source = tableWith("");
    const broken = mapValues(tableWith("a"), () => {
      throw new Error("broken");
    });
    const view = combine(source, broken);
    expect(view.size).toBe(0);
    source.set("a", "a");
    expect(() => view.size).toThrow("broken");
    source.clear();
    expect(view.size).toBe(0);
  },
);
