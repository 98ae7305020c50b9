import { batch, effect, signal } from "@tendril/core";
import { HashTable, ignoreCase } from "@tendril/hashtable";
import { afterEach, describe, expect, test, vi } from "vitest";
import { watch } from "#testing/watch";
import { disks, IndexedDbDisk, idle, SqliteDisk, until } from "./support/disks.js";

afterEach(() => {
  vi.useRealTimers();
  vi.restoreAllMocks();
});

describe.each(disks)("when a write to %s fails", (_name, Disk) => {
  async function failing(options?) {
    vi.useFakeTimers({ toFake: ["setTimeout", "clearTimeout", "Date"] });
    const disk = new Disk();
    const stock = new HashTable();
    const errors = [];
    const onError = (error) => errors.push(error);
    const saved = await disk.persist({ stock }, options ?? { onError });
    const seen = watch(() => saved.error);
    const full = disk.fill();
    stock.set("a", 1);
    await until(() => saved.error);
    return { disk, stock, saved, errors, seen, full };
  }

  test("the changes are kept, error is set, and onError is told once", async () => {
    const { disk, stock, saved, errors, seen, full } = await failing();
    stock.set("b", 2);
    await expect(saved.flush()).rejects.toBe(full);
    disk.fill();
    await expect(saved.flush()).rejects.toBe(full);
    const locked = disk.fill(new Error("it is locked"));
    await expect(saved.flush()).rejects.toBe(locked);
    expect([saved.unsaved, errors, await disk.rows()]).toEqual([2, [full], []]);

    disk.mend();
    await saved.flush();
    expect(await disk.rows()).toHaveLength(2);
    expect([saved.unsaved, seen]).toEqual([0, [undefined, full, locked, undefined]]);
    expect(vi.getTimerCount()).toBe(0);

    const again = disk.fill();
    stock.clear();
    await expect(saved.flush()).rejects.toBe(again);
    expect(errors).toHaveLength(2);
  });

  test("it tries again at the next change", async () => {
    const { disk, stock, saved } = await failing();
    disk.mend();
    stock.set("b", 2);
    await until(() => saved.error === undefined);
    expect(await disk.rows()).toHaveLength(2);
  });

  test("it tries again by itself, after a delay that grows and then starts afresh", async () => {
    const { disk, stock, saved } = await failing();
    async function nextDelay() {
      const [writes, start] = [disk.writes, Date.now()];
      vi.advanceTimersToNextTimer();
      await idle();
      expect(disk.writes).toBe(writes + 1);
      return Date.now() - start;
    }
    const delays = [];
    for (let round = 0; round < 9; round++) delays.push(await nextDelay());
    expect(delays).toEqual([250, 500, 1000, 2000, 4000, 8000, 16_000, 30_000, 30_000]);

    disk.mend();
    await nextDelay();
    expect([saved.error, saved.unsaved, vi.getTimerCount()]).toEqual([undefined, 0, 0]);
    disk.fill();
    stock.clear();
    await until(() => saved.error);
    expect(await nextDelay()).toBe(250);
  });

  test("no timer waits for a row that cannot be stored", async () => {
    const { stock, saved } = await failing();
    stock.set("a", Symbol());
    await expect(saved.flush()).rejects.toThrow("is a symbol");
    expect(vi.getTimerCount()).toBe(0);
  });

  test("with no onError, it warns on the console, once", async () => {
    const warn = vi.spyOn(console, "warn").mockImplementation(() => {});
    const { saved, full } = await failing({});
    await expect(saved.flush()).rejects.toBe(full);
    expect(warn.mock.calls).toEqual([[expect.stringContaining("saving has failed"), full]]);
  });

  test("close rejects and leaves no timer, and a second close saves the changes", async () => {
    const { disk, stock, saved, full } = await failing();
    await expect(saved.close()).rejects.toBe(full);
    stock.set("after", 1);
    expect([saved.unsaved, vi.getTimerCount()]).toEqual([1, 0]);
    disk.mend();
    await saved.close();
    expect([saved.error, await disk.rows()]).toEqual([undefined, [["stock", '"a"', "1"]]]);
  });

  test("an onError or an effect that throws stops nothing, and its error is not lost", async () => {
    const thrown = [];
    const queue = queueMicrotask;
    vi.spyOn(globalThis, "queueMicrotask").mockImplementation((run) =>
      queue(() => {
        try {
          run();
        } catch (error) {
          thrown.push(error.message);
        }
      }),
    );
    const fail = (message) => {
      throw new Error(message);
    };
    const disk = new Disk();
    await disk.visit({ theme: signal("dark") });
    const theme = signal("light");
    effect(() => void (theme.get() === "dark" && fail("on load")));
    const saved = await disk.persist({ theme }, { onError: () => fail("in onError") });
    effect(() => void (saved.error && fail("on error")));
    const full = disk.fill();
    theme.set("sepia");
    await expect(saved.flush()).rejects.toBe(full);
    disk.mend();
    await saved.flush();
    expect(thrown).toEqual(["on load", "on error", "in onError"]);
    expect(await disk.rows()).toEqual([["theme", '"value"', '"sepia"']]);
  });
});

const fault = new Error("injected");
const throwing = () => {
  throw fault;
};
/** As when the quota runs out: the request is accepted, and the transaction fails later. */
const aborting = ({ transaction }, call) => {
  if (call.startsWith("transaction")) throw fault;
  queueMicrotask(() => transaction.abort());
};

describe.each([
  ["SQLite throws", SqliteDisk, throwing],
  ["IndexedDB throws", IndexedDbDisk, throwing],
  ["IndexedDB aborts", IndexedDbDisk, aborting],
])("nothing is lost if %s at any one call", (_name, Disk, strike) => {
  /** Runs `scenario` with a fault at its first call to the store, then at its second, and so on. */
  async function atEachCall(scenario) {
    for (let target = 0; ; target++) {
      const disk = new Disk();
      let count = 0;
      const arm = () => {
        disk.before = (call) => count++ === target && strike(disk, call);
      };
      const hasFailed = await scenario(disk, arm);
      expect(hasFailed).toBe(count > target);
      if (!hasFailed) return expect(target).toBeGreaterThan(8);
    }
  }
  const fails = (promise) =>
    promise.then(
      () => false,
      () => true,
    );
  const ages = (rows?) => new HashTable(rows && Object.entries(rows), { keys: ignoreCase });

  test("while it saves", async () => {
    await atEachCall(async (disk, arm) => {
      const sources = { ages: ages({ Ann: 1, Bo: 2, Cy: 3 }), total: signal(6) };
      const saved = await disk.persist(sources, { onError() {} });
      const before = await disk.dump();
      arm();
      batch(() => {
        sources.ages.delete("Ann");
        sources.ages.set("ANN", 4).set("Bo", 5).set("Di", 6).delete("Cy");
        sources.total.set(15);
      });
      const hasFailed = await fails(saved.flush());
      disk.mend();
      if (hasFailed) expect([await disk.dump(), saved.unsaved]).toEqual([before, 5]);
      await saved.close();
      expect((await disk.rows()).map((row) => row.slice(1)).join()).toBe(
        '"Bo",5,"ANN",4,"Di",6,"value",15',
      );
      return hasFailed;
    });
  });

  test.each([
    ["seeds a new store", false, 1],
    ["loads and seeds", true, 1],
    ["migrates", true, 2],
  ])("while it %s", async (_what, isStored, version) => {
    await atEachCall(async (disk, arm) => {
      if (isStored) await disk.visit({ ages: ages({ Ann: 1 }) });
      const before = await disk.dump();
      const sources = { ages: ages({ Seed: 0 }), total: signal(6) };
      const migrate = (data) => ({ ages: data.ages.map(([name, age]) => [name, age + 1]) });
      arm();
      const hasFailed = await fails(disk.visit(sources, { version, migrate }));
      disk.mend();
      if (hasFailed) {
        expect([await disk.dump(), [...sources.ages]]).toEqual([before, [["Seed", 0]]]);
        await disk.visit(sources, { version, migrate });
      }
      expect([...sources.ages]).toEqual([isStored ? ["Ann", version] : ["Seed", 0]]);
      expect(await disk.rows()).toHaveLength(2);
      return hasFailed;
    });
  });
});
