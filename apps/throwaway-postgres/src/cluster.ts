import { execFileSync } from "node:child_process";
import { randomUUID } from "node:crypto";
import { once } from "node:events";
import { appendFileSync, existsSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { type AddressInfo, createServer } from "node:net";
import { constants, tmpdir } from "node:os";
import { join } from "node:path";
import { run, runSync, serverUser } from "./programs.js";

const HOST = "127.0.0.1";
const ENDING_SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;

/** A PostgreSQL server that is set up for logical replication, and lasts no longer than this process. */
export class Cluster {
  readonly #folder = mkdtempSync(join(tmpdir(), "tendril-postgres-"));
  readonly #data = join(this.#folder, "data");
  readonly #password = randomUUID();

  private constructor(readonly port: number) {
    process.on("exit", this.remove);
    for (const signal of ENDING_SIGNALS) process.on(signal, this.#onSignal);
  }

  /** Makes a cluster, with any settings for `postgresql.conf`, and waits until it takes connections. */
  static async start(settings: Record<string, string | number> = {}): Promise<Cluster> {
    const cluster = new Cluster(await freePort());
    try {
      await cluster.#create(settings);
      await cluster.#control("start");
      return cluster;
    } catch (error) {
      cluster.remove();
      throw error;
    }
  }

  /** The superuser's URL for the database `postgres`. */
  get url(): string {
    return `postgres://postgres:${this.#password}@${HOST}:${this.port}/postgres`;
  }

  /** Stops the server, in good order or as a crash would, and starts it again on the same port. */
  restart(mode: "fast" | "immediate" = "fast"): Promise<void> {
    return this.#control("restart", `--mode=${mode}`);
  }

  /** Stops the server and deletes its files. It is synchronous, so that it can run on exit. */
  readonly remove = (): void => {
    process.off("exit", this.remove);
    for (const signal of ENDING_SIGNALS) process.off(signal, this.#onSignal);
    if (existsSync(join(this.#data, "postmaster.pid"))) {
      runSync("pg_ctl", ["stop", "--mode=immediate", `--pgdata=${this.#data}`]);
    }
    rmSync(this.#folder, { recursive: true, force: true, maxRetries: 3 });
  };

  readonly #onSignal = (signal: (typeof ENDING_SIGNALS)[number]): void => {
    process.exit(128 + constants.signals[signal]);
  };

  async #create(settings: Record<string, string | number>): Promise<void> {
    const passwordFile = join(this.#folder, "password");
    writeFileSync(passwordFile, this.#password);
    const user = serverUser();
    if (user !== undefined) execFileSync("chown", ["-R", user, this.#folder]);
    await run("initdb", [
      `--pgdata=${this.#data}`,
      "--username=postgres",
      `--pwfile=${passwordFile}`,
      "--auth=scram-sha-256",
      "--encoding=UTF8",
      "--locale=C",
      "--no-sync",
    ]);
    const lines = Object.entries({
      listen_addresses: HOST,
      port: this.port,
      unix_socket_directories: "",
      wal_level: "logical",
      fsync: "off",
      ...settings,
    }).map(([name, value]) => `${name} = '${value}'\n`);
    appendFileSync(join(this.#data, "postgresql.conf"), lines.join(""));
  }

  #control(...args: string[]): Promise<void> {
    return run("pg_ctl", [...args, `--pgdata=${this.#data}`, `--log=${join(this.#folder, "log")}`]);
  }
}

async function freePort(): Promise<number> {
  const server = createServer().listen(0, HOST);
  await once(server, "listening");
  const { port } = server.address() as AddressInfo;
  await once(server.close(), "close");
  return port;
}
