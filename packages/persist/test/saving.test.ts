import { batch, computed, effect, onCleanup, scope, signal, transaction } from "@tendril/core";
import { byFields, byValue, HashSet, HashTable, ignoreCase } from "@tendril/hashtable";
import { persist } from "@tendril/persist";
import { describe, expect, test } from "vitest";
import { survivors } from "#testing/memory";
import { watch } from "#testing/watch";
import { disks, idle, SqliteDisk, until } from "./support/disks.js";
import { Task, taskSource } from "./support/sources.js";

const keysOn = async (disk) => (await disk.rows()).map(([, key]) => JSON.parse(key));

describe.each(disks)("saving to %s", (_name, Disk) => {
  async function start(sources) {
    const disk = new Disk();
    const saved = await disk.persist(sources);
    disk.calls = [];
    return { disk, saved, ...sources };
  }

  test("writes a batch's net changes, over all sources, in one transaction", async () => {
    const { disk, saved, stock, picked, theme } = await start({
      stock: new HashTable([["gone", 0]]),
      picked: new HashSet(),
      theme: signal("light"),
    });
    batch(() => {
      stock.set("a", 1).set("a", 2).set("brief", 1).delete("brief");
      stock.delete("gone");
      picked.add("a");
      theme.set("dark");
    });
    expect(saved.unsaved).toBe(4);
    await saved.flush();
    expect(disk.writes).toBe(1);
    expect(await disk.rows()).toEqual([
      ["picked", '"a"', "true"],
      ["stock", '"a"', "2"],
      ["theme", '"value"', '"dark"'],
    ]);
  });

  test("starts by itself, before the next turn of the event loop", async () => {
    const { disk, saved, stock } = await start({ stock: new HashTable() });
    const turn = new Promise((resolve) => setImmediate(() => resolve(disk.writes)));
    stock.set("a", 1);
    stock.set("b", 2);
    expect(await turn).toBe(1);
    await until(() => saved.unsaved === 0);
    expect(await keysOn(disk)).toEqual(["a", "b"]);
  });

  test("counts unsaved rows reactively", async () => {
    const { saved, stock } = await start({ stock: new HashTable() });
    const seen = watch(() => saved.unsaved);
    stock.set("a", 1).set("a", 2).set("b", 1);
    await saved.flush();
    expect(seen).toEqual([0, 1, 2, 0]);
  });

  test("flushes the rest of the batch in which flush was called", async () => {
    const { disk, saved, stock } = await start({ stock: new HashTable() });
    await batch(() => {
      const flushed = saved.flush();
      stock.set("a", 1);
      return flushed;
    });
    expect(await keysOn(disk)).toEqual(["a"]);
  });

  test("does not touch the store for a failed transaction, or a flush of nothing", async () => {
    const { disk, saved, stock, theme, tasks } = await start({
      stock: new HashTable([["a", 1]]),
      theme: signal(1),
      tasks: taskSource(["Pack"]),
    });
    const fail = () =>
      transaction(() => {
        stock.set("b", 2).delete("a");
        theme.set(2);
        tasks.table.get(1).done = true;
        // Reading a computed may bring views up to date, and so encode the abandoned row.
        computed(() => theme.get()).get();
        throw new Error("no");
      });
    expect(fail).toThrow("no");
    await saved.flush();
    expect(disk.calls).toEqual([]);
  });

  test("saves a model's row when a field is assigned, and encodes no other", async () => {
    const { disk, saved, tasks } = await start({ tasks: taskSource(["A", "B", "C"]) });
    const gone = tasks.table.get(3);
    tasks.table.delete(3);
    await saved.flush();
    tasks.encoded.length = 0;
    tasks.table.get(2).done = true;
    gone.done = true;
    expect([tasks.encoded, saved.unsaved]).toEqual([[2], 1]);
    await saved.close();

    const next = taskSource();
    const reopened = await disk.persist({ tasks: next });
    next.table.get(1).title = "A2";
    await reopened.flush();
    expect((await disk.rows()).map((row) => row[2])).toEqual([
      '{"title":"A2","done":false}',
      '{"title":"B","done":true}',
    ]);
  });

  test("keeps an updated key in its place, and puts one that came back last", async () => {
    const stock = new HashTable([..."abcd"].map((key) => [key, 0]));
    const { disk, saved } = await start({ stock });
    stock.delete("a");
    stock.set("e", 0).set("a", 0).set("b", 1);
    await saved.flush();
    expect(await keysOn(disk)).toEqual([..."bcdea"]);
  });

  test("keeps the order of a row that changes while its return is being written", async () => {
    const { disk, saved, stock } = await start({ stock: new HashTable([["a", 0]]) });
    stock.delete("a");
    stock.set("a", 1).set("b", 1);
    disk.before = () => {
      disk.mend();
      stock.set("a", 2);
    };
    await until(() => saved.unsaved === 0);
    expect((await disk.rows()).join()).toBe('stock,"a",2,stock,"b",1');
  });

  test("does not save a key that only moved", async () => {
    const { disk, saved, stock } = await start({
      stock: new HashTable([..."ab"].map((k) => [k, 0])),
    });
    batch(() => {
      stock.delete("a");
      stock.set("a", 0);
    });
    await saved.flush();
    expect(disk.calls).toEqual([]);
  });

  test("stores a row once under a key strategy, when no change reported its new spelling", async () => {
    const { disk, saved, ages, names } = await start({
      ages: new HashTable([["Ann", 1]], { keys: ignoreCase }),
      names: new HashSet(["Ann"], { keys: ignoreCase }),
    });
    batch(() => {
      ages.delete("Ann");
      ages.set("ANN", 1);
      names.delete("Ann");
      names.add("ANN");
    });
    expect(saved.unsaved).toBe(0);
    ages.set("ann", 2);
    names.delete("ann");
    await saved.flush();
    expect(await disk.rows()).toEqual([["ages", '"ANN"', "2"]]);
  });

  test.each([
    [byValue, { x: 1, y: 2 }, { y: 2, x: 1 }],
    [byFields("id"), { id: 1, note: "a" }, { id: 1, note: "b" }],
  ])("stores an object key once, in its latest spelling", async (keys, first, second) => {
    const { disk, saved, grid } = await start({ grid: new HashTable([[first, 1]], { keys }) });
    grid.delete(second);
    grid.set(second, 2);
    await saved.flush();
    expect(await disk.rows()).toEqual([["grid", JSON.stringify(second), "2"]]);
  });

  // The stand-in for IndexedDB is too slow for more. The browser tests give Chromium's 100,000.
  const many = Disk === SqliteDisk ? 100_000 : 3000;
  test(`does the same work for one row at 1,000 rows as at ${many}`, async () => {
    async function work(size) {
      let calls = 0;
      function counted(result) {
        calls++;
        return result;
      }
      const keys = { hash: (key) => counted(key), equals: (a, b) => counted(a === b) };
      const rows = Array.from({ length: size }, (_, id) => [id, id]);
      const table = new HashTable(rows, { keys });
      const { disk, saved } = await start({ rows: { table, encode: counted, decode: counted } });

      calls = 0;
      table.set(5, -1);
      await saved.flush();
      table.set(-1, -1).delete(7);
      await saved.close();
      return { calls, storeCalls: disk.calls };
    }
    const small = await work(1000);
    expect(small.calls).toBeGreaterThan(0);
    expect(small.storeCalls.filter((call) => /^(getAll|count|all .*_rows)/.test(call))).toEqual([]);
    expect(await work(many)).toEqual(small);
  });

  describe("closing", () => {
    test("flushes, and saves nothing later", async () => {
      const { disk, saved, stock } = await start({ stock: new HashTable() });
      stock.set("before", 1);
      const closed = saved.close();
      stock.set("after", 1);
      await closed;
      expect(await keysOn(disk)).toEqual(["before"]);
      disk.calls = [];
      await saved.close();
      await saved.flush();
      expect([saved.unsaved, disk.calls]).toEqual([0, []]);
    });

    test("happens at the end of await using", async () => {
      const disk = new Disk();
      const stock = new HashTable();
      {
        await using _saved = await persist({ stock }, disk.store());
        stock.set("before", 1);
      }
      stock.set("after", 1);
      expect(await keysOn(disk)).toEqual(["before"]);
    });

    test("takes in the whole of an open batch, and what effects write in reply", async () => {
      const sources = { a: new HashTable(), b: new HashTable(), c: taskSource(["Pack"]) };
      const { disk, saved, a, b, c } = await start(sources);
      effect(() => void (b.has("b") && a.set("reply", 1)));
      const closed = batch(() => {
        a.set("a", 1);
        const closed = saved.close();
        b.set("b", 1);
        c.table.get(1).done = true;
        return closed;
      });
      a.clear();
      await closed;
      expect(await keysOn(disk)).toEqual(["a", "reply", "b", 1]);
      expect((await disk.rows())[3][2]).toContain('"done":true');
    });

    test("still stops if it was called in a transaction that failed", async () => {
      const { disk, saved, stock } = await start({ stock: new HashTable() });
      let closed;
      const fail = () =>
        transaction(() => {
          closed = saved.close();
          throw new Error("no");
        });
      expect(fail).toThrow("no");
      await closed;
      stock.set("after", 1);
      await idle();
      expect(await disk.rows()).toEqual([]);
    });

    test("happens when its owner ends, with what the owner's cleanups wrote", async () => {
      const disk = new Disk();
      const stock = new HashTable();
      let loading;
      const stop = scope(() => {
        onCleanup(() => stock.set("cleanup", 1));
        loading = persist({ stock }, disk.store());
      });
      const saved = await loading;
      stock.set("before", 1);
      stop();
      stock.clear();
      await until(() => saved.unsaved === 0);
      expect(await keysOn(disk)).toEqual(["before", "cleanup"]);
    });

    test("leaves the sources alone if its owner ends first, and saves what had changed", async () => {
      const disk = new Disk();
      await disk.visit({ stock: new HashTable([["stored", 1]]) });
      const [stock, added] = [new HashTable(), new HashTable([["seed", 1]])];
      let loading;
      scope(() => {
        loading = persist({ stock, added }, disk.store());
        stock.set("before", 1);
      })();
      added.set("after", 1);
      await (await loading).flush();
      expect([...stock.keys()]).toEqual(["before"]);
      expect(await keysOn(disk)).toEqual(["seed", "stored", "before"]);
    });

    test("lets go of the sources, which let go of it", async () => {
      const disk = new Disk();
      const kept = { stock: new HashTable(), theme: signal(1), tasks: taskSource(["Pack"]).table };
      const references = [];
      function track(target) {
        references.push(new WeakRef(target));
        return target;
      }
      let loading;
      const stopOwner = scope(() => {
        const tasks = { table: kept.tasks, encode: track((task) => task.title), decode: String };
        const options = { onError: track(() => {}) };
        loading = persist({ ...kept, tasks }, disk.store(), options);
      });
      await (await loading).close();
      loading = undefined;
      const closed = await persist({ dropped: track(new HashTable()) }, disk.store());
      await closed.close();
      expect(await survivors(references)).toBe(0);
      expect([closed.unsaved, kept.tasks.size]).toEqual([0, 1]);
      stopOwner();
    });
  });

  test("holds no row that has left its table", async () => {
    const { saved, stock, tasks } = await start({ stock: new HashTable(), tasks: taskSource() });
    stock.set(1, {});
    tasks.table.set(1, new Task());
    const references = [new WeakRef(stock.get(1)), new WeakRef(tasks.table.get(1))];
    await saved.flush();
    stock.clear();
    tasks.table.clear();
    await saved.flush();
    expect(await survivors(references)).toBe(0);
  });
});
