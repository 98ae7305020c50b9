import { batch, effect, signal } from "@tendril/core";
import { CacheTable, HashSet, ignoreCase } from "@tendril/hashtable";
import { forceCloseDatabase } from "fake-indexeddb";
import { deleteDB, openDB } from "idb";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { watch } from "#testing/watch";
import { IndexedDbDisk, idle, until } from "./support/disks.js";
import { table, taskSource, volumeProperty } from "./support/sources.js";

async function openTab(disk, options?) {
  const sources = {
    stock: table(),
    ages: table({}, { keys: ignoreCase }),
    picked: new HashSet(),
    theme: signal("light"),
    tasks: taskSource(["Pack"]),
  };
  return { ...sources, saved: await disk.persist(sources, options) };
}

async function twoTabs(options?) {
  const disk = new IndexedDbDisk();
  const tabs = [await openTab(disk, options), await openTab(disk, options)];
  disk.calls = [];
  return [...tabs, disk];
}

/** As for a tab that the browser has frozen: it hears nothing until the test ends or it is restored. */
function silenceTabs() {
  const silence = vi.spyOn(BroadcastChannel.prototype, "postMessage").mockImplementation(() => {});
  onTestFinished(() => silence.mockRestore());
  return silence;
}

describe("tabs on one name", () => {
  test("see each other's batches whole, and do not save them again", async () => {
    const [one, two, disk] = await twoTabs();
    const read = (tab) => `${[...tab.stock]} ${[...tab.picked]} ${tab.theme.get()}`;
    const seen = watch(() => `${read(two)} ${two.tasks.table.get(1).done} ${two.saved.unsaved}`);
    batch(() => {
      one.stock.set("b", 1).set("a", 2);
      one.picked.add("a");
      one.theme.set("dark");
      one.tasks.table.get(1).done = true;
    });
    await until(() => seen.length > 1);
    one.stock.delete("b");
    await until(() => seen.length > 2);
    await idle();
    expect(seen).toEqual(["  light false 0", "b,1,a,2 a dark true 0", "a,2 a dark true 0"]);
    expect(disk.writes).toBe(2);

    two.tasks.table.get(1).title = "Unpack";
    await until(() => one.tasks.table.get(1).title === "Unpack");
  });

  test("save what an effect writes in reply to another tab", async () => {
    const [one, two] = await twoTabs();
    effect(() => void (two.stock.get("a") === 1 && two.stock.set("a", 2)));
    one.stock.set("a", 1);
    await until(() => one.stock.get("a") === 2);
    expect(two.stock.get("a")).toBe(2);
  });

  test("let the last write to reach the store win, whichever was made first", async () => {
    const [one, two, disk] = await twoTabs({ onError() {} });
    one.stock.set("a", "made first").set("blocker", Symbol());
    two.stock.set("a", "made second").set("b", 1);
    await until(() => one.stock.has("b"));
    // The tab that cannot write still hears the other, except for the row that is unsaved here.
    expect([one.stock.get("a"), one.saved.error]).toEqual(["made first", expect.any(TypeError)]);

    one.stock.delete("blocker");
    await until(() => two.stock.get("a") === "made first");
    expect((await disk.rows()).slice(0, 2).join()).toBe('stock,"a","made first",stock,"b",1');
  });

  test("store a row once when both add it, in two spellings", async () => {
    const [one, two, disk] = await twoTabs();
    one.ages.set("Ann", 1);
    two.ages.set("ANN", 2);
    await until(() => one.ages.get("ann") === 2);
    expect([...one.ages, ...two.ages].join()).toBe("ANN,2,ANN,2");
    expect((await disk.rows()).filter(([source]) => source === "ages")).toHaveLength(1);
  });

  test.each([3, 120])("catch up on %i writes that they did not hear of", async (count) => {
    const [one, two, disk] = await twoTabs();
    one.stock.set("same", {}).set("gone", 1).set("mine", 1);
    await until(() => two.stock.size === 3);
    const same = two.stock.get("same");

    silenceTabs();
    one.stock.delete("gone");
    one.stock.delete("mine");
    for (let round = 1; round <= count; round++) {
      one.stock.set("count", round);
      await one.saved.flush();
    }
    two.stock.set("mine", 2);
    await two.saved.flush();
    expect(Object.fromEntries(two.stock)).toEqual({ same, mine: 2, count });
    expect(two.stock.get("same")).toBe(same);
    expect(await disk.use((database) => database.count("log"))).toBeLessThanOrEqual(100);
  });

  test("read only the rows that changed", async () => {
    const [one, two, disk] = await twoTabs();
    one.stock.set("a", 1);
    await until(() => two.stock.size === 1);
    expect(disk.calls).not.toContain("getAll rows");
  });

  test("migrate again if another tab wrote meanwhile, which then stops by itself", async () => {
    const disk = new IndexedDbDisk();
    const old = await openTab(disk, { onError() {} });
    const migrate = vi.fn(async (data) => {
      old.stock.set("late", 1);
      await old.saved.flush();
      return { ...data, stock: data.stock.map(([key, count]) => [key, count * 10]) };
    });
    const next = await openTab(disk, { version: 2, migrate });
    expect([migrate.mock.calls.length, [...next.stock]]).toEqual([2, [["late", 10]]]);
    await until(() => old.saved.error);
    expect(old.saved.error.message).toContain("migrated to version 2");
    expect(old.stock.get("late")).toBe(1);
  });

  test("seed a new source while another tab writes without a pause", async () => {
    const disk = new IndexedDbDisk();
    const busy = await openTab(disk);
    let isLoaded = false;
    const writing = (async () => {
      for (let round = 0; !isLoaded && round < 50; round++) {
        busy.stock.set("round", round);
        await busy.saved.flush();
      }
    })();
    const stock = table();
    await disk.persist({ stock, added: table({ seed: 1 }) });
    isLoaded = true;
    await writing;
    expect(busy.stock.get("round")).toBeLessThan(10);
    await until(() => stock.get("round") === busy.stock.get("round"));
  });

  test("report a change that they must refuse, go on saving, and recover", async () => {
    const disk = new IndexedDbDisk();
    const loose = { volume: signal(1), stock: table() };
    const strict = { volume: volumeProperty(), stock: table() };
    await disk.persist(loose);
    const saved = await disk.persist(strict, { onError() {} });
    batch(() => {
      loose.stock.set("a", 1);
      loose.volume.set(11);
    });
    await until(() => saved.error);
    expect(saved.error.message).toMatch(/key "value" of "volume": .*too loud/);
    strict.stock.set("b", 2);
    await saved.flush();
    expect([...strict.stock.keys()]).toEqual(["b"]);

    loose.volume.set(9);
    await until(() => saved.error === undefined);
    expect([strict.volume.get(), strict.stock.size]).toEqual([9, 2]);
  });

  test("end up equal when a cache evicts a row to make room for the other's", async () => {
    const disk = new IndexedDbDisk();
    const caches = [1, 2].map(() => new CacheTable([["old", 0]], { capacity: 2 }));
    for (const pages of caches) await disk.persist({ pages });
    for (const [index, pages] of caches.entries()) pages.set(`new ${index}`, index).get("old");
    await idle();
    const stored = (await disk.rows()).map(([, key]) => JSON.parse(key)).sort();
    expect(stored).toContain("old");
    for (const pages of caches) expect([...pages.keys()].sort()).toEqual(stored);
  });

  test("keep the rows of a cache whose change they had to refuse", async () => {
    const disk = new IndexedDbDisk();
    const cache = () => new CacheTable(null, { capacity: 2 });
    const loose = { pages: cache(), volume: signal(1) };
    await disk.persist(loose);
    const saved = await disk.persist(
      { pages: cache(), volume: volumeProperty() },
      { onError() {} },
    );
    batch(() => {
      loose.pages.set("a", 1);
      loose.volume.set(11);
    });
    await until(() => saved.error);
    await saved.flush();
    expect(await disk.rows()).toContainEqual(["pages", '"a"', "1"]);
  });

  test("hear nothing once closed, or under another name", async () => {
    const [one, two, disk] = await twoTabs();
    const stranger = await openTab(new IndexedDbDisk());
    await two.saved.close();
    one.stock.set("a", 1);
    await idle();
    expect([two.stock.size, stranger.stock.size]).toEqual([0, 0]);
    expect(disk.calls).not.toContain("transaction readonly");
  });
});

describe("the database", () => {
  test("is asked to make each write durable", async () => {
    const disk = new IndexedDbDisk();
    const transaction = vi.spyOn(IDBDatabase.prototype, "transaction");
    onTestFinished(() => transaction.mockRestore());
    await openTab(disk);
    expect(transaction.mock.lastCall.slice(1)).toEqual(["readwrite", { durability: "strict" }]);
  });

  test("is opened again if the browser drops the connection", async () => {
    const disk = new IndexedDbDisk();
    const { stock, saved } = await openTab(disk);
    forceCloseDatabase(disk.transaction.db);
    await idle();
    stock.set("a", 1);
    await saved.flush();
    expect(await disk.rows()).toContainEqual(["stock", '"a"', "1"]);
  });

  test("can be deleted while open, and is not then filled with a part of the rows", async () => {
    const disk = new IndexedDbDisk();
    const { stock, saved } = await openTab(disk, { onError() {} });
    await deleteDB(disk.name);
    stock.set("a", 1);
    await expect(saved.flush()).rejects.toThrow("the store was deleted after it was loaded");
    expect(await disk.use(() => "exists")).toBeUndefined();

    await disk.visit({ stock: table() });
    await expect(saved.flush()).rejects.toThrow("the store was deleted after it was loaded");
    expect(await disk.rows()).toEqual([]);
  });

  test("is refused if it is another program's, or of a later format", async () => {
    const [foreign, later] = [new IndexedDbDisk(), new IndexedDbDisk()];
    const upgrade = (database) => database.createObjectStore("photos");
    (await openDB(foreign.name, 1, { upgrade })).close();
    await expect(openTab(foreign)).rejects.toThrow("holds something else");

    await later.visit({ stock: table() });
    (await openDB(later.name, 2)).close();
    await expect(openTab(later)).rejects.toThrow("is in format 2");
  });

  test("may be missing, as on a server", async () => {
    vi.stubGlobal("indexedDB", undefined);
    onTestFinished(() => void vi.unstubAllGlobals());
    await expect(openTab(new IndexedDbDisk())).rejects.toThrow("there is no IndexedDB here");
  });
});
