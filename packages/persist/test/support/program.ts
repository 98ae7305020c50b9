// The programs that processes.test.ts runs: node program.mjs <name> <database>
import "fake-indexeddb/auto";
import { writeSync } from "node:fs";
import { setImmediate } from "node:timers/promises";
import { batch, signal } from "@tendril/core";
import { HashTable } from "@tendril/hashtable";
import { persist } from "@tendril/persist";
import { indexedDbStore } from "@tendril/persist/indexeddb";
import { sqliteStore } from "@tendril/persist/sqlite";
import { openDatabase } from "./sqlite.js";

const [name, path] = process.argv.slice(2);
const database = openDatabase(path);
const [left, right, batches] = [new HashTable(), new HashTable(), signal(0)];
const open = (store = sqliteStore(database)) =>
  persist({ left, right, batches }, store, { onError: (error) => console.log(error.message) });

const programs = {
  /** Batch n adds n to one of 20 rows on the left, and takes it from one of 7 on the right. */
  async transfer() {
    const saved = await open();
    for (;;) {
      const n = batches.get() + 1;
      batch(() => {
        left.update(n % 20, (sum = 0) => sum + n);
        right.update(n % 7, (sum = 0) => sum - n);
        batches.set(n);
      });
      if (n % 5 === 0) {
        await saved.flush();
        writeSync(1, `${n}\n`);
      } else if (n % 2 === 0) await setImmediate();
    }
  },
  async forgetToFlush() {
    await open();
    setTimeout(() => left.set(1, 1));
  },
  async forgetToFlushIndexedDb() {
    const saved = await open(indexedDbStore("test"));
    left.set(1, 1);
    process.on("exit", () => console.log(`${saved.unsaved} unsaved`));
  },
  async failForEver() {
    await open();
    database.exec("PRAGMA query_only = ON");
    left.set(1, 1);
  },
};

await programs[name]();
