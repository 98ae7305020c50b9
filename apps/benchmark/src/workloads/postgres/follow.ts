import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { findPrograms } from "throwaway-postgres";
import type { Trial } from "../../harness/workload.js";
import { createFlights, type Flight, totalDelay } from "./database.js";

/** It blocks this process, so that the follower can read none of the changes before its run. */
function updateEveryRow(url: string, size: number, rowsEach: number): void {
  const update = `DO $$ BEGIN
    FOR low IN 0..${size - 1} BY ${rowsEach} LOOP
      UPDATE flights SET delay = delay + 1 WHERE id >= low AND id < low + ${rowsEach};
      COMMIT;
    END LOOP;
  END $$`;
  const psql = join(findPrograms() as string, "psql");
  execFileSync(psql, ["--no-psqlrc", "--command=VACUUM flights", `--command=${update}`, url]);
}

export async function tendril(size: number, rowsEach: number): Promise<Trial> {
  const { effect } = await import("@tendril/core");
  const { HashTable } = await import("@tendril/hashtable");
  const { replicate } = await import("@tendril/postgres");
  const { url } = await createFlights(size);
  const flights = new HashTable<number, Flight>();
  const replica = await replicate({ connection: url, publication: "bench", tables: { flights } });
  let hasReconnected = false;
  effect(() => {
    hasReconnected ||= replica.state !== "live";
  });
  return {
    operations: size,
    prepare: () => updateEveryRow(url, size, rowsEach),
    run: () => replica.caughtUp(),
    // A new snapshot would reach the right total without following the changes.
    result: () => (hasReconnected ? "a reconnection" : totalDelay(flights.values())),
  };
}

export async function discarding(size: number, rowsEach: number): Promise<Trial> {
  const { LogicalReplicationService, PgoutputPlugin } = await import("pg-logical-replication");
  const { url, client } = await createFlights(size);
  await client.query("SELECT pg_create_logical_replication_slot('bench', 'pgoutput')");
  // By default it would answer every change, which is much slower.
  const acknowledge = { auto: false, timeoutSeconds: 10 };
  const service = new LogicalReplicationService({ connectionString: url }, { acknowledge });
  let [changes, total] = [0, 0];
  let onLast = (): void => {};
  service.on("data", (_position, message) => {
    if (message.tag !== "update") return;
    total += message.new.delay;
    if (++changes === size) onLast();
  });
  await new Promise((resolve, reject) => {
    const plugin = new PgoutputPlugin({ protoVersion: 1, publicationNames: ["bench"] });
    service.once("start", () => resolve(undefined));
    service.subscribe(plugin, "bench").catch(reject);
  });
  return {
    operations: size,
    prepare() {
      [changes, total] = [0, 0];
      updateEveryRow(url, size, rowsEach);
    },
    async run() {
      await new Promise<void>((resolve) => {
        onLast = resolve;
      });
      return total;
    },
  };
}
