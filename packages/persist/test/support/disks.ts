import "fake-indexeddb/auto";
import { setImmediate } from "node:timers/promises";
import { persist } from "@tendril/persist";
import { indexedDbStore } from "@tendril/persist/indexeddb";
import { sqliteStore } from "@tendril/persist/sqlite";
import { openDB, unwrap } from "idb";
import { afterEach, onTestFinished } from "vitest";
import { openDatabase } from "./sqlite.js";

/** Somewhere to store rows, which a test can look into, damage and make fail. */
abstract class Disk {
  /** Every call that `persist` has made to the real store. */
  calls: string[] = [];
  /** Runs before each of them, and may throw in its place. */
  before: ((call: string) => void) | undefined;

  abstract store();
  /** The stored `[source, key, value]` texts, in order within each source. */
  abstract rows(): Promise<string[][]>;
  abstract head(): Promise<string | undefined>;
  abstract setRow(source: string, key: string, value: unknown): Promise<void>;
  abstract setHead(text: string | undefined): Promise<void>;

  hear(call: string): void {
    this.calls.push(call);
    this.before?.(call);
  }

  async dump() {
    return { head: await this.head(), rows: await this.rows() };
  }

  /** How many transactions that could write have begun. */
  get writes(): number {
    return this.calls.filter((call) => /BEGIN|readwrite/.test(call)).length;
  }

  /** Makes each write fail at its first row, until `mend`. */
  fill(error = new Error("the disk is full")): Error {
    this.before = (call) => {
      if (/^run (INSERT|DELETE)|^put|^delete/.test(call)) throw error;
    };
    return error;
  }

  mend(): void {
    this.before = undefined;
  }

  /** Calls `persist`, and closes it when the test ends. */
  async persist(sources, options?) {
    const saved = await persist(sources, this.store(), options);
    onTestFinished(() => {
      this.mend();
      return saved.close().catch(() => {});
    });
    return saved;
  }

  /** Loads the sources, seeding the store if need be, and closes again. */
  async visit(sources, options?) {
    await (await persist(sources, this.store(), options)).close();
    return sources;
  }
}

export class SqliteDisk extends Disk {
  constructor(readonly database = openDatabase()) {
    super();
  }

  store() {
    const heard =
      (name, run) =>
      (...args) => {
        this.hear(name);
        return run(...args);
      };
    const { database } = this;
    return sqliteStore({
      exec: (sql) => heard(`exec ${sql.trim()}`, () => database.exec(sql))(),
      prepare: (sql) => {
        const statement = heard(`prepare ${sql.split(" ")[0].toLowerCase()}`, () =>
          database.prepare(sql),
        )();
        return {
          run: heard(`run ${sql}`, (...values) => statement.run(...values)),
          all: heard(`all ${sql}`, (...values) => statement.all(...values)),
        };
      },
    });
  }

  #select(sql) {
    const tables = this.database.prepare("SELECT 1 FROM sqlite_master WHERE name = 'tendril_rows'");
    return tables.all().length === 0 ? [] : this.database.prepare(sql).all().map(Object.values);
  }

  async rows() {
    return this.#select("SELECT source, key, value FROM tendril_rows ORDER BY source, id");
  }

  async head() {
    return this.#select("SELECT head FROM tendril_head")[0]?.[0];
  }

  async setRow(source, key, value) {
    const sql = "INSERT OR REPLACE INTO tendril_rows (source, key, value) VALUES (?, ?, ?)";
    this.database.prepare(sql).run(source, key, value);
  }

  async setHead(text) {
    if (text === undefined) this.database.exec("DELETE FROM tendril_head");
    else this.database.prepare("UPDATE tendril_head SET head = ?").run(text);
  }
}

/** The disk behind each connection that `persist` has opened. */
const disksByName = new Map<string, IndexedDbDisk>();
const ownConnections = new WeakSet<IDBDatabase>();
afterEach(() => disksByName.clear());

function overhear(prototype, method, databaseOf) {
  const real = prototype[method];
  prototype[method] = function (...args) {
    const database = databaseOf(this);
    const disk = ownConnections.has(database) ? undefined : disksByName.get(database.name);
    if (disk && this.transaction instanceof IDBTransaction) disk.transaction = this.transaction;
    disk?.hear(`${method} ${method === "transaction" ? args[1] : this.name}`);
    return real.apply(this, args);
  };
}

overhear(IDBDatabase.prototype, "transaction", (database) => database);
for (const method of ["get", "getAll", "count", "put", "delete"]) {
  overhear(IDBObjectStore.prototype, method, (store) => store.transaction.db);
}

let disksMade = 0;

export class IndexedDbDisk extends Disk {
  readonly name = `disk ${process.pid} ${disksMade++}`;
  /** The transaction of the latest request. */
  transaction: IDBTransaction | undefined;

  store() {
    disksByName.set(this.name, this);
    return indexedDbStore(this.name);
  }

  /** Uses the database as another program would. It gives nothing if there is none. */
  async use(run) {
    if (!(await indexedDB.databases()).some(({ name }) => name === this.name)) return undefined;
    const database = await openDB(this.name);
    ownConnections.add(unwrap(database));
    try {
      return await run(database);
    } finally {
      database.close();
    }
  }

  async rows() {
    const rows = (await this.use((database) => database.getAll("rows"))) ?? [];
    rows.sort((a, b) => indexedDB.cmp([a.source, a.position], [b.source, b.position]));
    return rows.map(({ source, key, value }) => [source, key, value]);
  }

  async head() {
    return (await this.use((database) => database.get("head", "head")))?.head;
  }

  async setRow(source, key, value) {
    await this.use((database) => database.put("rows", { source, key, value, position: 1e9 }));
  }

  async setHead(head) {
    await this.use(async (database) => {
      if (head === undefined) return database.delete("head", "head");
      await database.put("head", { ...(await database.get("head", "head")), head }, "head");
    });
  }
}

export const disks = [
  ["SQLite", SqliteDisk],
  ["IndexedDB", IndexedDbDisk],
] as const;

/** Waits until something holds, for a turn of the event loop at a time. Fake timers do not stop it. */
export async function until(holds: () => unknown): Promise<void> {
  for (let turn = 0; !(await holds()); turn++) {
    if (turn > 100_000) throw new Error(`This never held: ${holds}`);
    await setImmediate();
  }
}

/** Lets whatever is under way run to its end. */
export async function idle(): Promise<void> {
  for (let turn = 0; turn < 100; turn++) await setImmediate();
}
