import { batch, signal } from "@tendril/core";
import { HashTable, ignoreCase } from "@tendril/hashtable";
import { persist } from "@tendril/persist";
import { indexedDbStore } from "@tendril/persist/indexeddb";

const tasks = new HashTable([["seed", 0]], { keys: ignoreCase });
const debts = new HashTable();
const count = signal(0);

async function start(version = 1) {
  const options = { version, migrate: (data) => data, onError() {} };
  globalThis.saved = await persist({ tasks, debts, count }, indexedDbStore("planner"), options);
}

/** Batch n adds n to a row of one table, and takes it from a row of the other. */
async function transferForEver() {
  for (;;) {
    const n = count.get() + 1;
    batch(() => {
      tasks.update(`row ${n % 20}`, (sum = 0) => sum + n);
      debts.update(n % 7, (sum = 0) => sum - n);
      count.set(n);
    });
    if (n % 5 === 0) {
      await saved.flush();
      // Not awaited, so that the next writes are under way when the test hears of this one.
      reportFlushed(n);
    } else await new Promise((resolve) => setTimeout(resolve));
  }
}

Object.assign(globalThis, { batch, tasks, debts, count, start, transferForEver });
