import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout } from "node:timers/promises";
import fc from "fast-check";
import { expect, onTestFinished, test } from "vitest";
import { browse, buildPages, launchWithProfile, serve } from "./browser.js";

const pages = await buildPages();
const open = await browse(pages);
const PATIENCE = { timeout: 30_000 };

async function started(page, version?) {
  await page.evaluate((version) => start(version), version);
  return page;
}

async function nextTab(page, version?) {
  const tab = await page.context().newPage();
  await tab.goto(page.url());
  return started(tab, version);
}

const rowsOf = (page) => page.evaluate(() => [...tasks]);
const sortedRowsOf = async (page) => (await rowsOf(page)).sort();

test("a reload keeps the rows, with their order and their types", async () => {
  const page = await started(await open("/planner.html"));
  await page.evaluate(() => {
    tasks.set("z", { due: new Date(5), size: 2n, bytes: Uint8Array.of(1, 2) }).set("a", -0);
    tasks.delete("seed");
  });
  // There is no flush: saving starts by itself.
  await page.waitForFunction(() => saved.unsaved === 0);
  await page.reload();
  expect(await rowsOf(await started(page))).toEqual([
    ["z", { due: new Date(5), size: 2n, bytes: Uint8Array.of(1, 2) }],
    ["a", -0],
  ]);
});

test("two tabs that write the same rows at once agree, with each other and the store", async () => {
  const one = await started(await open("/planner.html"));
  const two = await nextTab(one);
  const scribble = async (name) => {
    for (let step = 0; step < 200; step++) {
      const key = `${name === "one" ? "row" : "ROW"} ${(step * 7) % 12}`;
      if (step % 5 === 0) tasks.delete(key);
      else tasks.set(key, `${name} ${step}`);
      await new Promise((resolve) => window.setTimeout(resolve, step % 3));
    }
    tasks.set(name, "done");
    await saved.flush();
  };
  await Promise.all([one.evaluate(scribble, "one"), two.evaluate(scribble, "two")]);

  const stored = await sortedRowsOf(await nextTab(one));
  expect(stored).toEqual(expect.arrayContaining(["one", "two"].map((name) => [name, "done"])));
  await expect.poll(() => sortedRowsOf(one), PATIENCE).toEqual(stored);
  await expect.poll(() => sortedRowsOf(two), PATIENCE).toEqual(stored);
});

test("an older tab stops saving once another has migrated the store", async () => {
  const old = await started(await open("/planner.html"));
  const next = await nextTab(old, 2);
  await old.waitForFunction(() => saved.error !== undefined);
  await expect(old.evaluate(() => tasks.set("late", 1) && saved.flush())).rejects.toThrow(
    "migrated to version 2",
  );
  expect(await rowsOf(await nextTab(next, 2))).toEqual([["seed", 0]]);
});

test("a full quota keeps the changes, which are saved once there is room", async () => {
  const page = await open("/planner.html");
  const devtools = await page.context().newCDPSession(page);
  const { origin } = new URL(page.url());
  await devtools.send("Storage.overrideQuotaForOrigin", { origin, quotaSize: 200_000 });
  await started(page);
  const failure = await page.evaluate(async () => {
    // Random, since the browser compresses what it stores.
    for (let row = 0; row < 20; row++) {
      tasks.set(`row ${row}`, crypto.getRandomValues(new Uint8Array(60_000)));
    }
    await saved.flush().catch(() => {});
    return [saved.error?.name, saved.unsaved];
  });
  expect(failure).toEqual(["QuotaExceededError", 20]);

  await devtools.send("Storage.overrideQuotaForOrigin", { origin });
  await page.waitForFunction(() => saved.unsaved === 0 && saved.error === undefined);
  expect(await (await nextTab(page)).evaluate(() => tasks.size)).toBe(21);
});

test("saving one row makes the same requests at 1,000 rows as at 100,000", async () => {
  async function requestsAt(size) {
    const page = await open("/planner.html");
    return page.evaluate(async (size) => {
      for (let row = 0; row < size; row++) debts.set(row, row);
      await start();
      const requests = [];
      for (const method of ["get", "getAll", "put", "delete", "count", "openCursor"]) {
        const real = IDBObjectStore.prototype[method];
        IDBObjectStore.prototype[method] = function (...args) {
          requests.push(`${method} ${this.name}`);
          return real.apply(this, args);
        };
      }
      debts.set(5, -1);
      await saved.flush();
      return requests;
    }, size);
  }
  const few = await requestsAt(1000);
  expect(few.filter((request) => request.endsWith("rows"))).toEqual(["get rows", "put rows"]);
  expect(await requestsAt(100_000)).toEqual(few);
});

const origin = await serve(pages);

test("a browser that is killed leaves whole batches, with all that it flushed", async () => {
  const profile = mkdtempSync(join(tmpdir(), "tendril-profile-"));
  onTestFinished(() => rmSync(profile, { recursive: true, maxRetries: 10 }));
  let flushed = 0;
  for (const delay of [...fc.sample(fc.nat(300), 3), undefined]) {
    const { page, kill } = await launchWithProfile(profile);
    try {
      await page.goto(`${origin}/planner.html`);
      const [batches, ...totals] = await (await started(page)).evaluate(() => [
        count.get(),
        ...[tasks, debts].map((rows) => Math.abs([...rows.values()].reduce((a, b) => a + b, 0))),
      ]);
      expect(batches).toBeGreaterThanOrEqual(flushed);
      expect(totals).toEqual([1, 2].map(() => (batches * (batches + 1)) / 2));
      if (delay === undefined) return;

      await page.exposeFunction("reportFlushed", (n) => {
        flushed = n;
      });
      await page.evaluate(() => void transferForEver());
      await expect.poll(() => flushed, PATIENCE).toBeGreaterThan(batches);
      await setTimeout(delay);
    } finally {
      await kill();
    }
  }
});
