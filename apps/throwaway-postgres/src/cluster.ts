import { execFileSync } from "node:child_process";
import { randomInt, randomUUID } from "node:crypto";
import { once } from "node:events";
import {
  appendFileSync,
  existsSync,
  mkdtempSync,
  readFileSync,
  rmSync,
  writeFileSync,
} from "node:fs";
import { createServer } from "node:net";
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
  #port = 0;

  private constructor() {
    process.on("exit", this.remove);
    for (const signal of ENDING_SIGNALS) process.on(signal, this.#onSignal);
  }

  /** Makes a cluster, with any settings for `postgresql.conf`, and waits until it takes connections. */
  static async start(settings: Record<string, string | number> = {}): Promise<Cluster> {
    const cluster = new Cluster();
    try {
      await cluster.#create(settings);
      await cluster.#control("start");
      return cluster;
    } catch (error) {
      cluster.remove();
      throw error;
    }
  }

  get port(): number {
    return this.#port;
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
    // As late as can be, since nothing holds the port until the server starts.
    this.#port = await freePort();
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

  async #control(...args: string[]): Promise<void> {
    const log = join(this.#folder, "log");
    try {
      await run("pg_ctl", [...args, `--pgdata=${this.#data}`, `--log=${log}`]);
    } catch (cause) {
      // Only the log has the reason, and it goes with the cluster.
      const reason = existsSync(log) ? readFileSync(log, "utf8").slice(-2000) : "";
      throw new Error(`${(cause as Error).message}${reason}`, { cause });
    }
  }
}

/** A port below those that systems hand out, which any connection could take while the server is down. */
async function freePort(): Promise<number> {
  for (;;) {
    const port = randomInt(20_000, 32_768);
    const server = createServer().listen(port, HOST);
    try {
      await once(server, "listening");
      await once(server.close(), "close");
      return port;
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== "EADDRINUSE") throw error;
    }
  }
}
