import { scope } from "@tendril/core";
import { HashTable } from "@tendril/hashtable";
import { replicate } from "@tendril/postgres";
import { expect, test } from "vitest";
import { retainedBytes, survivors } from "#testing/memory";
import { watch } from "#testing/watch";
import { ITEMS, useCluster } from "./database.js";

const createDatabase = useCluster();
const MILLION = 1_000_000;

test("applies a transaction of a million rows, and gives back the extra memory", async () => {
  const database = await createDatabase(ITEMS);
  const { items, replica, states, write } = await database.followItems();
  const sizes = watch(() => items.size);
  let filled;
  const emptied = await retainedBytes(async () => {
    filled = await retainedBytes(() =>
      write(`INSERT INTO items SELECT generate_series(3, ${MILLION + 2})`),
    );
    expect(items.get(MILLION)).toEqual({ id: MILLION, name: null });
    await write("TRUNCATE items");
  });
  expect(sizes).toEqual([2, MILLION + 2, 0]);
  expect(states).toEqual(["live"]);
  // What stays is each row, its text, and its place in two tables.
  expect(filled / MILLION).toBeLessThan(300);
  expect(emptied).toBeLessThan(2_000_000);
  await replica.close();
});

test("holds no row that has been replaced, and none at all once it is closed", async () => {
  const database = await createDatabase(ITEMS);
  const { items, replica, write } = await database.followItems();
  const [replaced, kept] = [1, 2].map((id) => new WeakRef(items.get(id)));
  await write("UPDATE items SET name = 'new' WHERE id = 1");
  expect(await survivors([replaced])).toBe(0);
  await replica.close();
  items.clear();
  expect(await survivors([kept])).toBe(0);
  expect(replica.state).toBe("closed");
});

test("is forgotten by its owner and its signal once it is closed", async () => {
  const database = await createDatabase(ITEMS);
  const { signal } = new AbortController();
  const openAndClose = async () => {
    const tables = { items: new HashTable() };
    const replica = await replicate({
      connection: database.url,
      publication: "app",
      tables,
      signal,
    });
    await replica.close();
    return new WeakRef(tables.items);
  };
  let closed;
  const stop = scope(() => {
    closed = openAndClose();
  });
  expect(await survivors([await closed])).toBe(0);
  expect(signal.aborted).toBe(false);
  stop();
});
