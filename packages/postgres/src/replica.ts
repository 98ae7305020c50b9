import { untracked } from "@tendril/core";
import { Follower } from "./follower.js";
import { type ReplicateOptions, readOptions, readSignal } from "./options.js";

/** Tables that follow a database. Made by {@link replicate}. */
export interface Replica extends AsyncDisposable {
  /**
   * Whether changes are arriving. While it is `"reconnecting"`, the tables stay as the last whole
   * transaction left them. Reading it subscribes.
   */
  readonly state: "live" | "reconnecting" | "closed";
  /** The error that keeps it from being live, if there is one. Reading it subscribes. */
  readonly error: Error | undefined;
  /**
   * Resolves when all that was committed before the call is in the tables. It waits through a
   * reconnection, and costs the server one small commit, which calls made together share.
   *
   * @param options Its `signal` gives up the wait, and leaves the replica running.
   * @throws As a rejection: the signal's reason, or an error once the replica is closed.
   */
  caughtUp(options?: { signal?: AbortSignal }): Promise<void>;
  /**
   * Stops following at once, and resolves when the connections have ended. The tables keep their
   * rows. It is safe to call twice.
   */
  close(): Promise<void>;
}

/**
 * Keeps tables equal to those of a PostgreSQL database, by logical replication. Each database
 * transaction arrives as one batch. After a lost connection it takes a new snapshot, and applies the
 * difference. It holds two connections, one temporary slot, and the text of every row.
 *
 * The replica belongs to the current owner, and keeps the process alive until it is closed.
 *
 * @example
 * ```ts
 * const flights = new HashTable<number, Flight>();
 * const replica = await replicate({ connection: url, publication: "app", tables: { flights } });
 *
 * await pool.query("UPDATE flights SET delay = 45 WHERE id = 7");
 * await replica.caughtUp(); // flights, and every view of it, now show that
 * ```
 *
 * @param options The database, its publication, and the tables to fill.
 * @returns A promise that resolves once the tables hold a snapshot.
 * @throws As a rejection, with the tables untouched and no connection left: a `TypeError` for a bad
 * option or a table that could not find its keys again, an error from `pg` if it cannot connect, or
 * one that gives the SQL to mend a database that is not set up for it.
 */
export async function replicate<Values>(options: ReplicateOptions<Values>): Promise<Replica> {
  const settings = readOptions(options);
  settings.signal?.throwIfAborted();
  const follower = new Follower(settings);
  await follower.started;
  return new LiveReplica(follower);
}

class LiveReplica implements Replica {
  readonly #follower: Follower;

  constructor(follower: Follower) {
    this.#follower = follower;
  }

  get state(): Replica["state"] {
    return this.#follower.state.get();
  }

  get error(): Error | undefined {
    return this.#follower.error.get();
  }

  async caughtUp(options: { signal?: AbortSignal } = {}): Promise<void> {
    return this.#follower.caughtUp(readSignal("caughtUp", options));
  }

  close(): Promise<void> {
    this.#follower.close();
    return this.#follower.finished;
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.close();
  }

  /** It also keeps a replica out of the proxies of Vue's `reactive()`. */
  get [Symbol.toStringTag](): string {
    return "Replica";
  }

  toJSON(): object {
    return { state: this.state, error: this.error?.message };
  }

  [Symbol.for("nodejs.util.inspect.custom")](
    _depth: number,
    options: object,
    inspect: (value: unknown, options: object) => string,
  ): string {
    const contents = untracked(() => this.toJSON());
    return `Replica ${inspect(contents, options)}`;
  }
}
