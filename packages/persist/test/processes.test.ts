import { execFile, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout } from "node:timers/promises";
import { promisify } from "node:util";
import { signal } from "@tendril/core";
import { HashTable } from "@tendril/hashtable";
import { build } from "esbuild";
import fc from "fast-check";
import { afterAll, expect, test } from "vitest";
import { SqliteDisk } from "./support/disks.js";
import { openDatabase } from "./support/sqlite.js";

const folder = mkdtempSync(join(tmpdir(), "tendril-"));
afterAll(() => rmSync(folder, { recursive: true }));

// It must lie where it can find better-sqlite3.
const program = `node_modules/.cache/program-${process.versions.node}.mjs`;
await build({
  entryPoints: ["test/support/program.ts"],
  tsconfig: "../../tsconfig.json",
  bundle: true,
  format: "esm",
  platform: "node",
  outfile: program,
  logLevel: "error",
});

async function run(name) {
  const { stdout } = await promisify(execFile)(
    process.execPath,
    [program, name, join(folder, name)],
    {
      timeout: 60_000,
    },
  );
  return stdout;
}

async function loadFrom(path) {
  const database = openDatabase(path);
  const sources = { left: new HashTable(), right: new HashTable(), batches: signal(0) };
  await new SqliteDisk(database).visit(sources);
  database.close();
  return sources;
}

test.each(["DELETE", "WAL"])(
  "a process that is killed leaves whole batches, with all that it flushed (journal mode %s)",
  async (mode) => {
    const path = join(folder, mode);
    const database = openDatabase(path);
    database.exec(`PRAGMA journal_mode = ${mode}`);
    database.close();

    for (const delay of fc.sample(fc.nat(40), 6)) {
      const child = spawn(process.execPath, [program, "transfer", path]);
      const closed = once(child, "close");
      let output = "";
      child.stdout.on("data", (text) => {
        output += text;
      });
      await Promise.race([once(child.stdout, "data"), closed]);
      await setTimeout(delay);
      child.kill("SIGKILL");
      expect(await closed).toEqual([null, "SIGKILL"]);

      const { left, right, batches } = await loadFrom(path);
      const count = batches.get();
      expect(count).toBeGreaterThanOrEqual(Number(output.trim().split("\n").at(-1)));
      const total = (rows) => [...rows.values()].reduce((sum, amount) => sum + amount, 0);
      const moved = (count * (count + 1)) / 2;
      expect([total(left), total(right)]).toEqual([moved, -moved]);
    }
  },
);

test("a script that ends without flush has saved everything", async () => {
  await run("forgetToFlush");
  expect([...(await loadFrom(join(folder, "forgetToFlush"))).left]).toEqual([[1, 1]]);
  expect(await run("forgetToFlushIndexedDb")).toBe("0 unsaved\n");
});

test("waiting to try again keeps no process alive", async () => {
  expect(await run("failForEver")).toBe("attempt to write a readonly database\n");
});
