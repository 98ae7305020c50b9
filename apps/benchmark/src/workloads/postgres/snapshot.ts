import type { Replica } from "@tendril/postgres";
import type { Trial } from "../../harness/workload.js";
import { createFlights, type Flight, totalDelay } from "./database.js";

export async function tendril(size: number): Promise<Trial> {
  const { HashTable } = await import("@tendril/hashtable");
  const { replicate } = await import("@tendril/postgres");
  const { url } = await createFlights(size);
  let flights = new HashTable<number, Flight>();
  let replica: Replica | undefined;
  return {
    operations: size,
    async prepare() {
      await replica?.close();
      flights = new HashTable();
    },
    async run() {
      replica = await replicate({ connection: url, publication: "bench", tables: { flights } });
    },
    result: () => totalDelay(flights.values()),
  };
}

export async function select(size: number): Promise<Trial> {
  const { client } = await createFlights(size);
  let flights: Flight[] = [];
  return {
    operations: size,
    prepare() {
      flights = [];
    },
    async run() {
      flights = (await client.query("SELECT * FROM flights")).rows;
    },
    result: () => totalDelay(flights),
  };
}
