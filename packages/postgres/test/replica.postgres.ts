import { getEventListeners } from "node:events";
import { inspect } from "node:util";
import { effect, scope } from "@tendril/core";
import { HashTable } from "@tendril/hashtable";
import { reactive } from "@vue/reactivity";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { abandon, fail } from "#testing/failure";
import { range } from "#testing/range";
import { watch } from "#testing/watch";
import { ITEMS, rejectionOf, useCluster } from "./database.js";
import { startProxy } from "./proxy.js";

// Left to itself, this server takes ten seconds to write out a commit that did not wait for it.
const createDatabase = useCluster({ synchronous_commit: "off", wal_writer_delay: "10s" });

describe("caughtUp", () => {
  test("has every earlier commit, also one that did not wait for the disk", async () => {
    const database = await createDatabase(ITEMS);
    const { items, write } = await database.followItems();
    for (let step = 0; step < 200; step++) {
      await write(`UPDATE items SET name = '${step}' WHERE id = 1`);
      expect(items.get(1).name).toBe(`${step}`);
    }
  });

  test("needs no timer and no other write on an idle database", async () => {
    const database = await createDatabase(ITEMS);
    vi.useFakeTimers({ toFake: ["setTimeout", "setInterval", "clearTimeout", "clearInterval"] });
    onTestFinished(() => void vi.useRealTimers());
    const { replica } = await database.followItems();
    for (let call = 0; call < 50; call++) await replica.caughtUp();
    await replica.close();
    expect(vi.getTimerCount()).toBe(0);
  });

  test("shares markers among calls, without overlapping queries", async () => {
    const database = await createDatabase(ITEMS);
    const proxy = await startProxy(database);
    const { replica } = await database.followItems({ connection: proxy.url });
    const warn = vi.spyOn(process, "emitWarning");
    onTestFinished(() => warn.mockRestore());
    await Promise.all(range(1000, () => replica.caughtUp()));
    expect(proxy.sent.match(/SELECT pg_logical_emit_message/g)).toHaveLength(2);
    expect(warn).not.toHaveBeenCalled();
  });

  test("is not let go by an earlier call's marker, or by another replica's", async () => {
    const database = await createDatabase(ITEMS);
    const proxy = await startProxy(database);
    const { items, replica } = await database.followItems({ connection: proxy.url });
    const other = await database.followItems();
    const resume = proxy.pause();
    const earlier = replica.caughtUp();
    for (let call = 0; call < 3; call++) await other.replica.caughtUp();
    await database.query("INSERT INTO items SELECT generate_series(3, 20000)");
    const later = replica.caughtUp().then(() => items.size);
    resume();
    await earlier;
    expect(await later).toBe(20_000);
  });

  test("rejects with its signal's reason, and leaves no listener and a working replica", async () => {
    const database = await createDatabase(ITEMS);
    const { replica } = await database.followItems();
    const controller = new AbortController();
    const { signal } = controller;
    await replica.caughtUp({ signal });
    expect(getEventListeners(signal, "abort")).toEqual([]);
    const waiting = replica.caughtUp({ signal });
    controller.abort("enough");
    await expect(waiting).rejects.toBe("enough");
    await expect(replica.caughtUp({ signal })).rejects.toBe("enough");
    await expect(replica.caughtUp(signal)).rejects.toThrow("an object such as { signal }");
    await replica.caughtUp();
  });
});

describe("closing", () => {
  test.each(["close", "await using", "signal", "owner"])(
    "by %s keeps the rows, rejects caughtUp and leaves nothing on the server",
    async (way) => {
      const database = await createDatabase(ITEMS);
      const controller = new AbortController();
      let starting;
      const stop = scope(() => {
        starting = database.followItems({ signal: controller.signal });
      });
      const { items, replica, states } = await starting;
      expect(await database.slots()).toMatchObject([{ temporary: true, plugin: "pgoutput" }]);
      const waiting = rejectionOf(replica.caughtUp());

      if (way === "close") replica.close();
      else if (way === "signal") controller.abort();
      else if (way === "owner") stop();
      else {
        await using _held = replica;
      }
      expect(states).toEqual(["live", "closed"]);
      expect(replica.error).toBe(undefined);
      expect((await waiting).message).toMatch(way === "signal" ? "aborted" : "is closed");
      await expect(replica.caughtUp()).rejects.toBe(await waiting);

      await database.query("DELETE FROM items");
      await replica.close();
      await database.expectNothingLeft();
      expect(items.size).toBe(2);
      expect(getEventListeners(controller.signal, "abort")).toEqual([]);
    },
  );

  test("gives up a start that waits for an open transaction, and frees the slot", async () => {
    const database = await createDatabase(ITEMS);
    await (await database.connect()).query("BEGIN; DELETE FROM items");
    const controller = new AbortController();
    const items = new HashTable();
    const starting = database.replicate({ items }, { signal: controller.signal });
    await database.untilBlocked();
    controller.abort("enough");
    await expect(starting).rejects.toBe("enough");
    await database.expectNothingLeft();
    expect(items.size).toBe(0);
  });

  test("from an effect applies no later transaction, though it has arrived", async () => {
    const database = await createDatabase(ITEMS);
    const proxy = await startProxy(database);
    const { items, replica } = await database.followItems({ connection: proxy.url });
    effect(() => void (items.has(3) && replica.close()));
    const resume = proxy.pause();
    for (const id of [3, 4, 5]) await database.query(`INSERT INTO items VALUES (${id})`);
    await (await database.followItems()).replica.caughtUp();
    resume();
    await expect(replica.caughtUp()).rejects.toThrow("closed");
    await replica.close();
    expect([...items.keys()]).toEqual([1, 2, 3]);
  });

  test("is not undone by a transaction that fails", async () => {
    const database = await createDatabase(ITEMS);
    const { replica } = await database.followItems();
    abandon(() => replica.close());
    await replica.close();
    expect(replica.state).toBe("closed");
  });
});

describe("errors", () => {
  const TWO_TABLES = `${ITEMS}
    CREATE TABLE notes (id int PRIMARY KEY, name text); ALTER PUBLICATION app ADD TABLE notes;`;
  const cause = new Error("no such name");
  const refuseBad = (record) => (record.name === "bad" ? fail(cause) : record);

  test.each([
    ["row", () => ({ table: new HashTable(), row: refuseBad })],
    ["equals", () => new HashTable(null, { equals: (_old, next) => !refuseBad(next) })],
  ])("if %s throws, none of the transaction is applied, and it closes", async (_, makeNotes) => {
    const database = await createDatabase(`${TWO_TABLES} INSERT INTO notes VALUES (7, 'good')`);
    const items = new HashTable();
    const onError = vi.fn();
    const replica = await database.replicate({ items, notes: makeNotes() }, { onError });
    const seen = watch(() => [items.size, replica.state, replica.error?.message]);
    await database.query("DELETE FROM items; UPDATE notes SET name = 'bad'");
    const error = await rejectionOf(replica.caughtUp());

    const message = 'replicate: the row (id)=(7) of "notes" cannot be applied: no such name';
    expect(seen).toEqual([
      [2, "live", undefined],
      [2, "closed", message],
    ]);
    expect(replica.error).toBe(error);
    expect(error.cause).toBe(cause);
    expect(onError.mock.calls).toEqual([[error]]);
    await expect.poll(() => database.backends()).toEqual([]);
  });

  test("if row throws in the first snapshot, it rejects with no table touched", async () => {
    const database = await createDatabase(`${TWO_TABLES} INSERT INTO notes VALUES (7, 'bad')`);
    const items = new HashTable();
    const notes = { table: new HashTable(), row: refuseBad };
    await expect(database.replicate({ items, notes })).rejects.toThrow('(id)=(7) of "notes"');
    expect(items.size).toBe(0);
    await database.expectNothingLeft();
  });

  test("names the row whose key cannot be parsed", async () => {
    const database = await createDatabase(ITEMS);
    const types = { getTypeParser: () => (text) => (text === "3" ? fail("not three") : text) };
    const connection = { connectionString: database.url, types };
    const { write } = await database.followItems({ connection, onError() {} });
    await expect(write("INSERT INTO items VALUES (3)")).rejects.toThrow(/\(id\)=\(3\).*not three/);
  });

  test("gives an effect's error to onError, and goes on", async () => {
    const database = await createDatabase(ITEMS);
    const items = new HashTable();
    effect(() => void (items.size > 0 && fail(`${items.size} items`)));
    const errors = [];
    const onError = (error) => errors.push(error.message);
    const { replica, states, write } = await database.followItems({ onError }, items);
    effect(() => void (replica.state === "closed" && fail("closed")));
    await write("INSERT INTO items VALUES (3)");
    await write("INSERT INTO items VALUES (4)");
    await replica.close();
    expect(errors).toEqual(["2 items", "3 items", "4 items", "closed"]);
    expect(states).toEqual(["live", "closed"]);
  });

  test.each([undefined, fail])("prints an error that no onError takes", async (onError) => {
    const database = await createDatabase(ITEMS);
    const print = vi.spyOn(console, "error").mockImplementation(() => {});
    onTestFinished(() => print.mockRestore());
    const { items, states, write } = await database.followItems({ onError });
    effect(() => void (items.has(3) && fail(cause)));
    await write("INSERT INTO items VALUES (3)");
    expect(print.mock.calls).toEqual([[cause]]);
    expect(states).toEqual(["live"]);
  });
});

test("prints its state and not its connection, and works inside Vue's reactive()", async () => {
  const database = await createDatabase(ITEMS);
  const { replica } = await database.followItems();
  expect(inspect(replica, { showHidden: true })).toBe(
    "Replica { state: 'live', error: undefined }",
  );
  expect(JSON.stringify(replica)).toBe('{"state":"live"}');
  expect(reactive({ replica }).replica.state).toBe("live");
});
