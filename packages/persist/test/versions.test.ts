import { signal } from "@tendril/core";
import { HashSet, ignoreCase } from "@tendril/hashtable";
import { describe, expect, test, vi } from "vitest";
import { disks } from "./support/disks.js";
import { table, taskSource, volumeProperty } from "./support/sources.js";

describe.each(disks)("versions in %s", (_name, Disk) => {
  async function diskWith(sources, options?) {
    const disk = new Disk();
    await disk.visit(sources, options);
    disk.calls = [];
    return disk;
  }

  test("migrate gets all the rows and the old version, once, and its result is written", async () => {
    const disk = await diskWith({
      stock: table({ b: 1n, a: 2n }),
      picked: new HashSet(["a"]),
      theme: signal("dark"),
      tasks: taskSource(["Pack"]),
    });
    const migrate = vi.fn(async (data) => ({
      ...data,
      stock: data.stock.map(([name, count]) => [name, { count }]),
    }));
    const open = () =>
      disk.visit(
        { stock: table(), picked: new HashSet(), theme: signal(""), tasks: taskSource() },
        { version: 3, migrate },
      );
    for (const { stock, picked, theme, tasks } of [await open(), await open()]) {
      expect([...stock]).toEqual([
        ["b", { count: 1n }],
        ["a", { count: 2n }],
      ]);
      expect([[...picked], theme.get(), tasks.table.get(1).title]).toEqual([["a"], "dark", "Pack"]);
    }
    const data = {
      stock: Object.entries({ b: 1n, a: 2n }),
      picked: [["a", "a"]],
      theme: [["value", "dark"]],
      tasks: [[1, { title: "Pack", done: false }]],
    };
    expect(migrate.mock.calls).toEqual([[data, 1]]);
    expect(disk.writes).toBe(1);
  });

  test("a new store takes the version, with no migration", async () => {
    const migrate = vi.fn();
    const disk = await diskWith({ stock: table() }, { version: 5, migrate });
    expect(migrate).not.toHaveBeenCalled();
    expect(JSON.parse(await disk.head()).version).toBe(5);
  });

  test("of the names that migrate leaves out, a source is seeded and any other stays", async () => {
    const disk = await diskWith({
      todos: table({ a: 1 }),
      cache: table({ stale: 1 }),
      other: new HashSet([1]),
    });
    const migrate = ({ todos }) => ({ tasks: todos, todos: [], later: [[-0, 1]] });
    await disk.visit({ tasks: table(), cache: table({ seed: 1 }) }, { version: 2, migrate });
    expect(await disk.rows()).toEqual([
      ["cache", '"seed"', "1"],
      ["later", "0", "1"],
      ["other", "1", "true"],
      ["tasks", '"a"', "1"],
    ]);
    const next = await disk.visit({ other: new HashSet(), later: table() }, { version: 2 });
    expect([...next.other, ...next.later]).toEqual([1, [0, 1]]);
  });

  test("migrate can change a source's kind or its key strategy", async () => {
    const disk = await diskWith({ ages: table({ Ann: 1, Bo: 2, ANN: 3 }), theme: table({ x: 1 }) });
    const sources = { ages: table({}, { keys: ignoreCase }), theme: signal(0) };
    const saved = await disk.persist(sources, { version: 2, migrate: (data) => data });
    expect([[...sources.ages].join(), sources.theme.get()]).toEqual(["Ann,3,Bo,2", 1]);
    sources.ages.delete("ann");
    await saved.flush();
    expect((await disk.rows()).join()).toBe('ages,"Bo",2,theme,"value",1');
  });

  test("a change that is made during the migration is kept, and is not migrated", async () => {
    const disk = await diskWith({ stock: table({ a: 1, b: 2 }) });
    const stock = table();
    async function migrate(data) {
      stock.set("a", "mine");
      return { stock: data.stock.map(([name, count]) => [name, count * 10]) };
    }
    await disk.visit({ stock }, { version: 2, migrate });
    expect([...stock].join()).toBe("a,mine,b,20");
    expect((await disk.rows()).join()).toBe('stock,"a","mine",stock,"b",20');
  });

  test.each([
    [() => Promise.reject(new Error("no")), "no"],
    [() => JSON.parse("{"), "JSON"],
    [() => {}, "migrate's result must be an object of rows by name, got undefined"],
    [() => ({ stock: [1] }), `"stock" in migrate's result must be an array of [key, value] pairs`],
    [() => ({ stock: [[1, Symbol()]] }), 'cannot save key 1 of "stock": value is a symbol'],
    [() => ({ stock: [[{}, 1]] }), "compared by identity"],
    [() => ({ volume: Object.entries([1, 2]) }), "must be one row, for a Writable"],
    [() => ({ stock: [], volume: [["value", 11]] }), "too loud"],
  ])("a migration that fails leaves the store and the sources: %#", async (migrate, message) => {
    const disk = await diskWith({ stock: table({ a: 1 }) });
    const before = await disk.dump();
    const stock = table({ mine: 1 });
    const volume = volumeProperty();
    await expect(disk.persist({ stock, volume }, { version: 2, migrate })).rejects.toThrow(message);
    expect([await disk.dump(), [...stock], volume.get()]).toEqual([before, [["mine", 1]], 1]);
  });

  test("a damaged row is named, and never reaches migrate", async () => {
    const disk = await diskWith({ stock: table() });
    await disk.setRow("stock", "7", "{");
    const migrate = vi.fn();
    await expect(disk.persist({}, { version: 2, migrate })).rejects.toThrow('key 7 of "stock"');
    expect(migrate).not.toHaveBeenCalled();
  });

  test("a lower version with no migrate, or a higher one, is refused with both numbers", async () => {
    const disk = await diskWith({ stock: table({ a: 1 }) }, { version: 4 });
    await expect(disk.persist({ stock: table() }, { version: 7 })).rejects.toThrow(
      "persist: the store has version 4, and this code has version 7. Give a migrate function",
    );
    await expect(disk.persist({ stock: table() }, { migrate: (data) => data })).rejects.toThrow(
      "persist: the store has version 4, and this code has version 1. It cannot read a later one",
    );
    expect(disk.writes).toBe(0);
  });

  test("two that start together migrate the store once", async () => {
    const disk = await diskWith({ count: signal(1) });
    const migrate = ({ count }) => ({ count: [["value", count[0][1] + 1]] });
    const open = () => disk.visit({ count: signal(0) }, { version: 2, migrate });
    const both = await Promise.all([open(), open()]);
    expect(both.map(({ count }) => count.get())).toEqual([2, 2]);
  });

  test("two that start together seed the store once", async () => {
    const disk = new Disk();
    const both = await Promise.all(
      ["a", "b"].map((key) => disk.visit({ rows: table({ [key]: 1 }) })),
    );
    expect(both.map(({ rows }) => [...rows.keys()])).toEqual([["a"], ["a"]]);
  });

  test("once the store has been migrated, older code stops saving and says why", async () => {
    const disk = new Disk();
    const stock = table({ a: 1 });
    const onError = vi.fn();
    const old = await disk.persist({ stock }, { onError });
    await disk.visit({ stock: table() }, { version: 2, migrate: () => ({ stock: [["new", 1]] }) });
    for (const key of ["b", "c"]) {
      stock.set(key, 2);
      await expect(old.flush()).rejects.toThrow(
        "migrated to version 2, so this code, at version 1",
      );
    }
    expect(onError.mock.calls).toEqual([[old.error]]);
    expect([[...stock.keys()], await disk.rows()]).toEqual([[..."abc"], [["stock", '"new"', "1"]]]);
  });
});
