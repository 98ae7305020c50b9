import { once } from "node:events";
import { createServer } from "node:net";
import { inspect } from "node:util";
import { scope } from "@tendril/core";
import { CacheTable, filter, HashSet, HashTable } from "@tendril/hashtable";
import * as postgres from "@tendril/postgres";
import pg from "pg";
import { afterAll, beforeEach, expect, test } from "vitest";

const { replicate } = postgres;

// It stands where a server would, and hangs up on whoever calls.
let calls = 0;
const server = createServer((socket) => {
  calls++;
  socket.destroy();
}).listen(0, "127.0.0.1");
await once(server, "listening");
afterAll(() => void server.close());
beforeEach(() => {
  calls = 0;
});

const config = { host: "127.0.0.1", port: server.address().port, user: "ann", password: "sesame" };
const url = `postgres://ann:sesame@127.0.0.1:${config.port}/shop`;
const table = new HashTable([[1, "kept"]]);
const cache = new CacheTable(null, { capacity: 2 });
const good = { connection: url, publication: "app", tables: { table } };

test("exports replicate and nothing else", () => {
  expect(Object.keys(postgres)).toEqual(["replicate"]);
});

test.each([
  [{ publication: undefined }, "publication must be a name, got undefined"],
  [{ publication: "" }, "publication must be a name, got an empty string"],
  [{ publication: "a\0b" }, "publication must be a name, got a string that is not"],
  [{ connection: new URL(url) }, /connection must be a URL such as .* got an instance of URL/],
  [{ connection: Object.assign(new pg.Client(config), config) }, "got an instance of Client"],
  [{ connection: `?host=127.0.0.1&port=${config.port}&password=sesame` }, "connection must be"],
  [{ connection: { ...config, connectionString: 0 } }, /connection must be .* got 0/],
  [{ tables: {} }, "tables must be an object that names at least one table, got an object"],
  [{ tables: [table] }, "got an instance of Array"],
  [{ tables: table }, "got an instance of HashTable"],
  [{ tables: url }, "tables must be an object"],
  [{ tables: { "": table } }, 'tables[""] must have the name of a table'],
  [{ tables: { a: new Map() } }, 'tables["a"] must be a HashTable or { table, row }, got an'],
  [{ tables: { a: new HashSet() } }, "got an instance of HashSet"],
  [{ tables: { a: filter(table, () => true) } }, 'tables["a"] must be a HashTable'],
  [{ tables: { a: { table: () => {} } } }, 'tables["a"].table must be a HashTable, got a function'],
  [{ tables: { a: cache } }, 'tables["a"] must keep every row, and a CacheTable does not'],
  [{ tables: { a: { table: cache } } }, 'tables["a"] must keep every row'],
  [{ tables: { a: { table, row: 1 } } }, 'tables["a"].row must be a function, got 1'],
  [{ tables: { a: table, b: { table } } }, '"a" and "b" must each have a HashTable of their own'],
  [{ onError: Object.create(null) }, "onError must be a function, got an object"],
  [{ signal: new AbortController() }, "signal must be an AbortSignal, got an instance of Abort"],
  [{ signal: null }, "signal must be an AbortSignal, got null"],
])("refuses bad options before it connects: %#", async (change, message) => {
  const error = await replicate({ ...good, ...change }).catch((error) => error);
  expect(error).toBeInstanceOf(TypeError);
  expect(error.message).toMatch(message);
  expect(inspect(error)).not.toContain("sesame");
  expect(calls).toBe(0);
});

test("refuses a URL in place of the options, without repeating it", async () => {
  await expect(replicate(url)).rejects.toThrow(
    new TypeError("replicate: options must be an object, got a string that is not"),
  );
});

test.each([url, config, { connectionString: url }])(
  "rejects, and does not try again, when the first connection fails: %#",
  async (connection) => {
    const error = await replicate({ ...good, connection }).catch((error) => error);
    expect(error.message).toMatch(/terminated unexpectedly|ECONNRESET|EPIPE/);
    expect(inspect(error)).not.toContain("sesame");
    expect(calls).toBe(1);
    expect([...table]).toEqual([[1, "kept"]]);
  },
);

test("keeps the password out of the error for a URL that cannot be parsed", async () => {
  const connection = url.replace("/shop", "x/shop");
  const error = await replicate({ ...good, connection }).catch((error) => error);
  expect(error.message).toBe("Invalid URL");
  expect(inspect(error)).not.toContain("sesame");
});

test("gives up under a signal that has aborted, or when its owner stops", async () => {
  await expect(replicate({ ...good, signal: AbortSignal.abort("no") })).rejects.toBe("no");

  let started;
  const stop = scope(() => {
    started = replicate(good);
  });
  stop();
  await expect(started).rejects.toThrow("the replica is closed");
});
