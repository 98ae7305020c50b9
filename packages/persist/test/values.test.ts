import { runInNewContext } from "node:vm";
import { computed, signal } from "@tendril/core";
import { byFields, byValue, HashSet, HashTable } from "@tendril/hashtable";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { disks } from "./support/disks.js";

const fieldNames = fc.oneof(
  fc.constantFrom("__proto__", "constructor", "prototype", "toJSON", "json", "meta", "length"),
  fc.string({ unit: fc.constantFrom("~", ".", "\\", "0", "#", '"', "a"), maxLength: 3 }),
);
const primitives = fc.oneof(
  fc.constantFrom(undefined, null, true, NaN, Infinity, -Infinity, -0, 0, 1, "1", 1n, "NaN", "-0"),
  fc.constantFrom("#", "~", "\0", "\ud800", "null"),
  fc.double(),
  fc.bigInt(),
  fc.string({ unit: "binary" }),
);
const { value: values } = fc.letrec((tie) => ({
  value: fc.oneof(
    { maxDepth: 4 },
    primitives,
    fc.date({ noInvalidDate: true }),
    fc.oneof(
      fc.int8Array(),
      fc.uint8Array().map((bytes) => bytes.subarray(1)),
      fc.uint8ClampedArray(),
      fc.int16Array(),
      fc.uint16Array(),
      fc.int32Array(),
      fc.uint32Array(),
      fc.float32Array(),
      fc.float64Array(),
      fc.bigInt64Array(),
      fc.bigUint64Array(),
    ),
    tie("list"),
    tie("list").map((items) => new Set(items)),
    tie("value").map((shared) => [shared, new Set([shared]), new Map([[shared, shared]])]),
    fc.array(fc.tuple(tie("value"), tie("value")), { maxLength: 4 }).map((pairs) => new Map(pairs)),
    tie("record"),
    tie("record").map((record) => Object.setPrototypeOf(record, null)),
  ),
  list: fc.array(tie("value"), { maxLength: 4 }),
  record: fc.array(fc.tuple(fieldNames, tie("value")), { maxLength: 4 }).map(Object.fromEntries),
}));

/** All that can be seen of a value. `toStrictEqual` overlooks order, and trips on `constructor`. */
function anatomy(value) {
  if (typeof value !== "object" || value === null) return value;
  const kind = Object.getPrototypeOf(value)?.constructor.name;
  if (value instanceof Date) return [kind, value.getTime()];
  return [
    kind,
    (Symbol.iterator in value ? [...value] : Object.entries(value).flat()).map(anatomy),
  ];
}

const nested = (depth, wrap = (inner) => [inner], core: unknown = 1n) =>
  depth === 0 ? core : wrap(nested(depth - 1, wrap, core));

const cycle = { next: { items: [] } };
cycle.next.items.push(cycle);

class Point {
  x = 1;
}

describe.each(disks)("values in %s", (_name, Disk) => {
  async function roundTrip(entries, keys?) {
    const disk = new Disk();
    const rows = new HashTable(null, { keys });
    const saved = await disk.persist({ rows });
    for (const [key, value] of entries) rows.set(key, value);
    await saved.close();
    const next = await disk.visit({ rows: new HashTable(null, { keys }) });
    return [[...rows], [...next.rows]];
  }

  test("come back as they went in", async () => {
    const rows = fc.array(fc.tuple(primitives, values), { maxLength: 30, size: "max" });
    const comesBack = async (entries) => {
      const [saved, loaded] = await roundTrip(entries);
      expect(anatomy(loaded)).toEqual(anatomy(saved));
    };
    await fc.assert(fc.asyncProperty(rows, comesBack), { numRuns: 50 });
  });

  test("keep field names apart that JSON would escape", async () => {
    const names = ["a\\", 'a"', "a\n", "a\ud800", "%34;", '%34;"', "~%a", '~"'];
    const [saved, loaded] = await roundTrip(names.map((name, id) => [id, { id, [name]: 1 }]));
    expect(anatomy(loaded)).toEqual(anatomy(saved));
  });

  test("keep keys apart as their table does", async () => {
    const keys = [1, "1", 1n, [1], ["1"], { 1: 1 }, new Date(1), Uint8Array.of(1), null, undefined];
    const [saved, loaded] = await roundTrip(
      keys.map((key, index) => [key, index]),
      byValue,
    );
    expect(loaded).toHaveLength(keys.length);
    expect(anatomy(loaded)).toEqual(anatomy(saved));
  });

  test("may have a field named __proto__, constructor or prototype", async () => {
    const text = '{"__proto__":{"polluted":1},"constructor":{"prototype":2},"~":3}';
    const [, [[key, value]]] = await roundTrip([[JSON.parse(text), JSON.parse(text)]], byValue);
    expect([JSON.stringify(key), JSON.stringify(value)]).toEqual([text, text]);
    expect([value.polluted, {}.polluted]).toEqual([undefined, undefined]);
  });

  test("may be nested 100 deep, or large", async () => {
    const wrappers = [(x) => [x], (x) => ({ prototype: x }), (x) => new Map([[1, x]])];
    const bytes = Uint8Array.from({ length: 200_000 }, (_, index) => index % 251);
    const rows = [...wrappers.map((wrap) => nested(100, wrap)), bytes];
    const [saved, loaded] = await roundTrip(rows.entries());
    expect(loaded.slice(0, 3)).toEqual(saved.slice(0, 3));
    expect(Buffer.compare(loaded[3][1], bytes)).toBe(0);
  });

  test("keep only the elements of a typed array", async () => {
    const [, [[, value]]] = await roundTrip([[1, Object.assign(Int8Array.of(3), { note: 1 })]]);
    expect(Object.entries(value)).toEqual([["0", 3]]);
  });

  test("may come from another realm", async () => {
    const code = "({ a: [new Date(5), new Map([[1, new Set([2])]]), Int8Array.of(3)] })";
    const [, [[, value]]] = await roundTrip([[1, runInNewContext(code)]]);
    expect(value).toStrictEqual({
      a: [new Date(5), new Map([[1, new Set([2])]]), Int8Array.of(3)],
    });
  });

  test.each([
    [new Point(), " is an instance of Point"],
    [new (class extends Array {})(), " is an instance of a class"],
    [new { Map: class extends Map {} }.Map(), " is an instance of Map"],
    [Object.create({ inherited: 1 }), " is an instance of Object"],
    [Buffer.from("a"), " is an instance of Buffer"],
    [new ArrayBuffer(1), " is an instance of ArrayBuffer"],
    [new DataView(new ArrayBuffer(1)), " is an instance of DataView"],
    [/a/, " is an instance of RegExp"],
    [new Error("a"), " is an instance of Error"],
    [Object(1), " is an instance of Number"],
    [() => {}, " is a function"],
    [Symbol("a"), " is a symbol"],
    [{ [Symbol("a")]: 1 }, " has a field named by Symbol(a)"],
    [Object.assign(new Date(0), { [Symbol("a")]: 1 }), " has a field named by Symbol(a)"],
    [Object.assign(new Point(), { [Symbol("a")]: 1 }), " is an instance of Point"],
    [new Date(NaN), " is an invalid date"],
    [Array(1), "[0] is a hole in an array"],
    [Object.assign([1], { note: 1 }), ' has an extra field, "note"'],
    [Object.assign(new Set(), { note: 1 }), ' has an extra field, "note"'],
    [new Map([[1, { "a b": Symbol() }]]), '.values()[0]["a b"] is a symbol'],
    [new Map([[Symbol(), 1]]), ".keys()[0] is a symbol"],
    [cycle, ".next.items[0] is part of a cycle"],
    [nested(100), `${"[0]".repeat(99)} is nested past 100`],
  ])("fail the write if they would come back changed: %#", async (bad, reason) => {
    const disk = new Disk();
    const [rows, other] = [new HashTable([[7, "old"]]), signal(0)];
    const errors = [];
    const saved = await disk.persist({ other, rows }, { onError: (error) => errors.push(error) });
    const before = await disk.rows();
    rows.set(7, { field: bad });
    other.set(1);
    await expect(saved.flush()).rejects.toThrow(TypeError);
    expect(saved.error.message).toBe(`persist: cannot save key 7 of "rows": value.field${reason}`);
    expect([errors, saved.unsaved, await disk.rows()]).toEqual([[saved.error], 2, before]);

    rows.set(7, "mended");
    await saved.flush();
    expect(saved.error).toBeUndefined();
    expect((await disk.rows()).map((row) => row[2])).toEqual(["1", '"mended"']);
  });

  test.each([
    [{ id: 1n }, undefined, 'key {"id":"1n"} of "rows": key is compared by identity'],
    [[new Map()], byValue, "key is compared by identity"],
    [{}, { hash: () => 0, equals: Object.is }, "key is compared by identity"],
    [new Point(), byFields("x"), 'key {"x":1} of "rows": key is an instance of Point'],
    [Symbol("a"), undefined, 'key Symbol(a) of "rows": key is a symbol'],
    [["x".repeat(200)], undefined, `key ["${"x".repeat(98)}… of "rows"`],
    [() => {}, undefined, 'key a function of "rows": key is a function'],
    [cycle, undefined, 'key an object of "rows": key.next.items[0] is part of a cycle'],
  ])("fail the write under a key that would be lost: %#", async (key, keys, message) => {
    const disk = new Disk();
    const [rows, other] = [new HashSet(null, { keys }), signal(0)];
    const saved = await disk.persist({ rows, other }, { onError() {} });
    rows.add(key);
    other.set(1);
    await expect(saved.flush()).rejects.toThrow(message);
    rows.delete(key);
    await saved.flush();
    expect(await disk.rows()).toEqual([["other", '"value"', "1"]]);
  });

  test("fail the write, and not the user's own, if encode or a Writable's get throws", async () => {
    const disk = new Disk();
    const text = signal("1");
    const parsed = computed(() => JSON.parse(text.get()));
    const value = { get: () => parsed.get(), set() {}, subscribe() {} };
    const table = new HashTable();
    const rows = { table, encode: (row) => row.name.trim(), decode: String };
    const saved = await disk.persist({ rows, value }, { onError() {} });
    table.set(1, {});
    text.set("{");
    await expect(saved.flush()).rejects.toThrow(/key 1 of "rows": .*trim/);
    table.set(1, { name: "a" });
    await expect(saved.flush()).rejects.toThrow(/key "value" of "value": .*JSON/);
    text.set("2");
    await saved.flush();
    expect((await disk.rows()).map((row) => row[2])).toEqual(['"a"', "2"]);
  });

  test("are not encoded again and again while one row holds them up", async () => {
    const disk = new Disk();
    const rows = new HashTable();
    const saved = await disk.persist({ rows }, { onError() {} });
    let reads = 0;
    rows.set(1, {
      get count() {
        return reads++;
      },
    });
    rows.set(2, Symbol());
    for (let round = 0; round < 5; round++) await expect(saved.flush()).rejects.toThrow("symbol");
    expect(reads).toBe(1);
  });
});
