import { HashTable } from "@tendril/hashtable";
import { replicate } from "@tendril/postgres";
import pg from "pg";
import { afterAll, beforeAll, expect, onTestFinished } from "vitest";
import { watch } from "#testing/watch";
// By its path, since a published package.json must not name a private package.
import { Cluster } from "../../../apps/throwaway-postgres/src/index.js";

/** One table in one publication, which is all that most tests need. */
export const ITEMS = `
  CREATE TABLE items (id int PRIMARY KEY, name text);
  INSERT INTO items VALUES (1, 'one'), (2, 'two');
  CREATE PUBLICATION app FOR TABLE items;`;

/** SQL for text that is stored apart from its row, since it is long and does not compress. */
export const LARGE_TEXT = "(SELECT string_agg(md5(n::text), '') FROM generate_series(1, 400) n)";

let databases = 0;

/** Starts a cluster for the file, and gives a function that makes a database in it for one test. */
export function useCluster(settings = {}) {
  let cluster;
  beforeAll(async () => {
    cluster = await Cluster.start(settings);
  });
  afterAll(() => cluster?.remove());
  return (schema, afterTest = onTestFinished) => Database.create(cluster, schema, afterTest);
}

/** A database in a cluster that is one test's alone. */
export async function isolatedDatabase(schema, settings = {}, afterTest = onTestFinished) {
  const cluster = await Cluster.start(settings);
  afterTest(cluster.remove);
  return Database.create(cluster, schema, afterTest);
}

class Database {
  name = `test_${++databases}`;
  #client;

  constructor(cluster, afterTest) {
    this.cluster = cluster;
    this.afterTest = afterTest;
    this.url = cluster.url.replace(/postgres$/, this.name);
  }

  static async create(cluster, schema, afterTest) {
    const database = new Database(cluster, afterTest);
    const admin = await database.connect(cluster.url);
    await admin.query(`CREATE DATABASE ${database.name}`);
    await admin.end();
    await database.query(schema);
    return database;
  }

  /** A connection of the test's own. */
  async connect(url = this.url) {
    const client = new pg.Client({ connectionString: url, application_name: "test" });
    client.on("error", () => {});
    await client.connect();
    this.afterTest(() => client.end());
    return client;
  }

  /** Runs statements as one transaction, and gives the rows of the last. */
  async query(text) {
    this.#client ??= await this.connect();
    return [await this.#client.query(text)].flat().at(-1).rows;
  }

  async restart(mode) {
    await this.cluster.restart(mode);
    this.#client = undefined;
  }

  /** Makes a role, and gives its URL. */
  async createRole(name, attributes) {
    await this.query(`CREATE ROLE "${name}" LOGIN PASSWORD 'open-sesame' ${attributes}`);
    return this.url.replace(/\/\/.*@/, `//${encodeURIComponent(name)}:open-sesame@`);
  }

  /** A replica of the publication `app`, which is closed after the test. */
  async replicate(tables, options = {}) {
    const replica = await replicate({
      connection: this.url,
      publication: "app",
      tables,
      ...options,
    });
    this.afterTest(() => replica.close());
    return replica;
  }

  /** Replicates `items`. `states` lists each state that the replica has had. */
  async followItems(options = {}, items = new HashTable()) {
    const replica = await this.replicate({ items }, options);
    const states = watch(() => replica.state);
    const write = async (text) => {
      await this.query(text);
      await replica.caughtUp();
    };
    return { items, replica, states, write };
  }

  /** What `SELECT` gives, by the column `id`. */
  async select(from) {
    return new Map((await this.query(`SELECT * FROM ${from}`)).map((row) => [row.id, row]));
  }

  slots() {
    return this.query(`SELECT * FROM pg_replication_slots WHERE database = '${this.name}'`);
  }

  /** The server's processes for replicas of this database. */
  backends(condition = "true") {
    return this.query(`SELECT pid FROM pg_stat_activity
      WHERE datname = '${this.name}' AND application_name = 'tendril' AND ${condition}`);
  }

  /** Waits until a replica is making its slot, and is held up by an open transaction. */
  async untilBlocked() {
    await expect.poll(() => this.backends("wait_event_type = 'Lock'")).toHaveLength(1);
  }

  async expectNothingLeft() {
    expect(await this.backends()).toEqual([]);
    expect(await this.slots()).toEqual([]);
  }
}

/** The reason that a promise rejects with. The test fails if it resolves. */
export function rejectionOf(promise) {
  return promise.then(
    () => expect.unreachable("It did not reject"),
    (reason) => reason,
  );
}
