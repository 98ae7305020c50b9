import { batch, effect, signal, transaction } from "@tendril/core";
import { byValue, CacheTable, HashSet, HashTable, ignoreCase } from "@tendril/hashtable";
import { persist } from "@tendril/persist";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { watch } from "#testing/watch";
import { disks, until } from "./support/disks.js";
import { Task, table, taskSource, volumeProperty } from "./support/sources.js";

function failing(run) {
  const fail = () => {
    run();
    throw new Error("undone");
  };
  expect(() => transaction(fail)).toThrow("undone");
}

describe.each(disks)("loading from %s", (_name, Disk) => {
  test("brings back tables, sets, writables and models in one batch, in their order", async () => {
    const disk = new Disk();
    await disk.visit({
      stock: table({ pears: 2, apples: 1, quinces: 3 }),
      picked: new HashSet([3, 1, 2]),
      theme: signal("dark"),
      tasks: taskSource(["Pack"]),
    });

    const sources = {
      stock: table(),
      picked: new HashSet(),
      theme: signal(""),
      tasks: taskSource(),
    };
    const { stock, picked, theme, tasks } = sources;
    const seen = watch(() => `${[...stock]} ${[...picked]} ${theme.get()} ${tasks.table.size}`);
    const saved = await disk.persist(sources);
    expect(seen).toEqual(["   0", "pears,2,apples,1,quinces,3 3,1,2 dark 1"]);
    expect(tasks.table.get(1)).toBeInstanceOf(Task);
    expect(tasks.table.get(1).title).toBe("Pack");
    expect([saved.unsaved, saved.error]).toEqual([0, undefined]);
  });

  test("replaces what a source held, its order too, and writes nothing", async () => {
    const disk = new Disk();
    await disk.visit({ stock: table({ a: 1, b: 2 }), tasks: taskSource(["Pack"]) });
    disk.calls = [];
    const { stock } = await disk.visit({
      stock: table({ c: 0, b: 0, a: 1 }),
      tasks: taskSource(["Other", "Seed"]),
    });
    expect([...stock].join()).toBe("a,1,b,2");
    expect(disk.writes).toBe(0);
  });

  test("seeds a source once, and not again after all its rows are deleted", async () => {
    const disk = new Disk();
    const stock = table({ seed: 1 });
    const saved = await disk.persist({ stock, empty: table() });
    expect([...stock]).toEqual([["seed", 1]]);
    expect(await disk.rows()).toEqual([["stock", '"seed"', "1"]]);
    stock.clear();
    await saved.close();

    const next = await disk.visit({
      stock: table({ seed: 1 }),
      empty: table({ seed: 1 }),
      added: table({ seed: 2 }),
    });
    expect([next.stock.size, next.empty.size, next.added.size]).toEqual([0, 0, 1]);
    expect(await disk.rows()).toEqual([["added", '"seed"', "2"]]);
  });

  test.each([false, true])("keeps the changes made meanwhile (seeding: %s)", async (seeds) => {
    const disk = new Disk();
    await disk.visit({ stock: table({ a: 1, b: 2, c: 3, d: 4 }), theme: signal("dark") });
    const stock = table({ c: 0 });
    const theme = signal("light");
    const loading = disk.persist({ stock, theme, ...(seeds && { added: table() }) });
    const row = { mine: true };
    stock.set("e", 5).set("b", row).delete("c");
    // It is not loaded yet, so this is no change.
    stock.delete("d");
    theme.set("sepia");
    await (await loading).flush();

    expect([...stock.keys()]).toEqual(["a", "b", "d", "e"]);
    expect(stock.get("b")).toBe(row);
    expect(theme.get()).toBe("sepia");
    const next = await disk.visit({ stock: table(), theme: signal("") });
    expect([[...next.stock], next.theme.get()]).toEqual([[...stock], "sepia"]);
  });

  test("keeps a change made meanwhile to a model, or in another spelling", async () => {
    const disk = new Disk();
    const names = (rows?) => table(rows, { keys: ignoreCase });
    await disk.visit({ tasks: taskSource(["A", "B"]), ages: names({ Ann: 1, Bo: 2, Cy: 3 }) });
    const [tasks, ages] = [taskSource(["Mine"]), names()];
    const loading = disk.persist({ tasks, ages });
    tasks.table.get(1).done = true;
    ages.set("ANN", 10).set("Bo", 20);
    await (await loading).close();

    const next = await disk.visit({ tasks: taskSource(), ages: names() });
    expect([...next.tasks.table.values()].map((task) => task.title)).toEqual(["Mine", "B"]);
    expect([...ages].join()).toBe("Bo,20,Cy,3,ANN,10");
    expect([...next.ages]).toEqual([...ages]);
  });

  test("writes a seed together with the rest of the batches that changed it", async () => {
    const disk = new Disk();
    await disk.visit({ savings: signal(100) });
    const [savings, spending] = [signal(100), signal(0)];
    disk.calls = [];
    const loading = disk.persist({ savings, spending });
    batch(() => {
      savings.set(70);
      spending.set(30);
    });
    await (await loading).flush();
    expect((await disk.rows()).map((row) => row[2])).toEqual(["70", "30"]);
    expect(disk.writes).toBe(1);
  });

  test("saves what an effect writes in reply to the load", async () => {
    const disk = new Disk();
    await disk.visit({ stock: table({ old: 1, fresh: 2 }) });
    const stock = table();
    effect(() => void (stock.has("old") && stock.delete("old")));
    await disk.persist({ stock });
    await until(async () => (await disk.rows()).length === 1);
    expect(await disk.rows()).toEqual([["stock", '"fresh"', "2"]]);
  });

  test("leaves stored names that are not among the sources, even damaged ones", async () => {
    const disk = new Disk();
    await disk.visit({ stock: table(), other: table({ a: 1 }) });
    await disk.setRow("other", '"b"', "{");
    const stock = table();
    const saved = await disk.persist({ stock, added: table() });
    stock.set("x", 1);
    await saved.close();
    expect(await disk.rows()).toEqual([
      ["other", '"a"', "1"],
      ["other", '"b"', "{"],
      ["stock", '"x"', "1"],
    ]);
    expect(await disk.head()).toContain('"other"');
  });

  test("lets two calls share a store, under names of their own", async () => {
    const disk = new Disk();
    const [a, b] = [table({ x: 1 }), table({ y: 2 })];
    const both = await Promise.all([disk.persist({ a }), disk.persist({ b })]);
    a.set("x", 3);
    b.set("y", 4);
    await Promise.all(both.map((saved) => saved.close()));
    const next = await disk.visit({ a: table(), b: table() });
    expect([...next.a, ...next.b].join()).toBe("x,3,y,4");
  });

  test("takes any text as a source's name", async () => {
    const disk = new Disk();
    const names = ["__proto__", "", "a'; DROP TABLE tendril_rows; --", "a", "🌱"];
    const sources = (value) => Object.fromEntries(names.map((name) => [name, signal(value(name))]));
    await disk.visit(sources((name) => name));
    const options = { version: 2, migrate: (data) => data };
    const next = await disk.visit(
      sources(() => 0),
      options,
    );
    expect(Object.values(next).map((value) => value.get())).toEqual(names);
  });

  test.each([false, true])("deletes the rows that a cache evicts (seeding: %s)", async (seeds) => {
    const disk = new Disk();
    await disk.visit({ pages: table({ a: 1, b: 2, c: 3 }) });
    const pages = new CacheTable(null, { capacity: 2 });
    const loading = disk.persist(seeds ? { pages, added: table() } : { pages });
    pages.set("d", 4);
    await (await loading).flush();
    expect([...pages.keys()]).toEqual(["c", "d"]);
    expect((await disk.rows()).map(([, key]) => key)).toEqual(['"c"', '"d"']);
  });

  test("starts the life of a cache's entry again", async () => {
    vi.useFakeTimers({ toFake: ["setTimeout", "clearTimeout", "performance"] });
    onTestFinished(() => void vi.useRealTimers());
    const disk = new Disk();
    await disk.visit({ pages: new CacheTable([["a", 1]], { ttl: 1000 }) });
    vi.advanceTimersByTime(5000);
    const pages = new CacheTable(null, { ttl: 1000 });
    const saved = await disk.persist({ pages });
    vi.advanceTimersByTime(999);
    expect(pages.size).toBe(1);
    vi.advanceTimersByTime(1);
    await saved.flush();
    expect(await disk.rows()).toEqual([]);
  });

  describe("when it fails, changes neither the sources nor the store", () => {
    async function expectRefusal(disk, sources, message) {
      const before = await disk.dump();
      const first = table({ mine: 1 });
      const added = table({ seed: 1 });
      const seen = watch(() => [...first]);
      await expect(disk.persist({ first, ...sources })).rejects.toThrow(message);
      await expect(disk.persist({ first, added, ...sources })).rejects.toThrow(message);
      expect(seen).toEqual([[["mine", 1]]]);
      first.set("later", 2);
      expect(await disk.dump()).toEqual(before);
    }

    async function diskWith(sources) {
      const disk = new Disk();
      await disk.visit({ first: table({ stored: 1 }), ...sources });
      return disk;
    }

    test.each([
      ["7", '{"cut'],
      ["7", "#null"],
      ["7", '#{"json":1,"meta":{"values":["unknown"],"v":1}}'],
      ["7", '#{"json":["Function",""],"meta":{"values":[["custom","bytes"]],"v":1}}'],
      ["7", new Uint8Array(1)],
      ["oops", "1"],
      ["[1]", "1"],
    ])("for the damaged row %s, %s", async (key, value) => {
      const disk = await diskWith({ stock: table({ a: 1 }) });
      await disk.setRow("stock", key, value);
      await expectRefusal(disk, { stock: table() }, `persist: cannot load key ${key} of "stock": `);
    });

    test.each([undefined, "{", "null", '{"format":1,"version":1,"sources":[1]}'])(
      "for the damaged head %s",
      async (head) => {
        const disk = await diskWith({});
        await disk.setHead(head);
        await expectRefusal(disk, {}, "the record of the store's version and sources is damaged");
      },
    );

    test("for a later format", async () => {
      const disk = await diskWith({});
      await disk.setHead('{"format":2}');
      await expectRefusal(disk, {}, "is in format 2, and this @tendril/persist reads format 1");
    });

    test("if decode throws", async () => {
      const disk = await diskWith({ tasks: taskSource(["Pack"]) });
      const decode = () => {
        throw "no";
      };
      await expectRefusal(disk, { tasks: { ...taskSource(), decode } }, 'key 1 of "tasks": "no"');
    });

    test("if a property refuses its stored value", async () => {
      const disk = await diskWith({ volume: signal(11) });
      const volume = volumeProperty();
      await expectRefusal(disk, { volume }, /key "value" of "volume": .*too loud/);
      expect(volume.get()).toBe(1);
    });

    test("if a seed cannot be stored", async () => {
      const tasks = new HashTable([[1, new Task()]]);
      const message = 'cannot save key 1 of "tasks": value is an instance of Task';
      await expectRefusal(await diskWith({}), { tasks }, message);
    });

    test("if a source is of another kind now", async () => {
      const disk = await diskWith({ stock: table({ a: 1 }) });
      const message = 'source "stock" is a HashSet, and was stored as a HashTable';
      await expectRefusal(disk, { stock: new HashSet() }, message);
    });

    test("if a Writable has a row under another key", async () => {
      const disk = await diskWith({ theme: signal(1) });
      await disk.setRow("theme", "2", "2");
      await expectRefusal(disk, { theme: signal(0) }, "a Writable has one row");
    });

    test("if a new key strategy would hide a row, or a lost one could not find it", async () => {
      const grid = new HashTable([[[1, 2], "rook"]], { keys: byValue });
      const disk = await diskWith({ ages: table({ Ann: 1, ANN: 2 }), grid });
      const ages = table({}, { keys: ignoreCase });
      await expectRefusal(disk, { ages }, /key "ANN" of "ages": .* takes it for "Ann"/);
      await expectRefusal(disk, { grid: table() }, /key \[1,2\] of "grid": .*by identity/);
    });
  });

  test.each([
    ["a transaction", (run) => failing(run)],
    ["an inner transaction", (run) => transaction(() => failing(run))],
    ["two transactions", (run, edit) => failing(() => [edit(), failing(run)])],
  ])("saves nothing of %s in which it was called, and which failed", async (_what, around) => {
    const disk = new Disk();
    await disk.visit({
      stock: table({ a: 1 }),
      theme: signal("dark"),
      tasks: taskSource(["Pack"]),
    });
    const before = await disk.rows();
    const sources = { stock: table(), theme: signal("light"), tasks: taskSource(["Seed"]) };
    const edit = () => {
      sources.stock.update("a", (count = 0) => count + 10);
      sources.theme.update((theme) => `${theme}er`);
      sources.tasks.table.get(1).title += "!";
    };
    let loading;
    batch(() => {
      around(() => {
        edit();
        loading = disk.persist(sources);
      }, edit);
      sources.stock.set("b", 2);
    });
    await (await loading).flush();
    expect([sources.stock.get("a"), sources.theme.get()]).toEqual([1, "dark"]);
    expect(await disk.rows()).toEqual(before.toSpliced(1, 0, ["stock", '"b"', "2"]));
  });

  test("starts after the batch in which it was called", async () => {
    const disk = new Disk();
    const stock = table();
    await batch(() => {
      const loading = persist({ stock }, disk.store());
      stock.set("a", 1);
      return loading.then((saved) => saved.close());
    });
    expect(await disk.rows()).toEqual([["stock", '"a"', "1"]]);
  });
});
