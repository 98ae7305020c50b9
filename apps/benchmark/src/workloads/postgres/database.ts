import type { Client } from "pg";
import { Cluster } from "throwaway-postgres";

export interface Flight {
  id: number;
  origin: string;
  destination: string;
  distance: number;
  delay: number;
}

/** A cluster that goes with this process, whose publication `bench` has a table of flights. */
export async function createFlights(size: number): Promise<{ url: string; client: Client }> {
  const { default: pg } = await import("pg");
  // A vacuum or a checkpoint would fall in some rounds and not in others.
  const { url } = await Cluster.start({ autovacuum: "off", max_wal_size: "4GB" });
  const client = new pg.Client(url);
  await client.connect();
  await client.query(`
    CREATE TABLE flights (id int PRIMARY KEY, origin text, destination text, distance float8, delay int);
    INSERT INTO flights
      SELECT n, upper(left(md5(n::text), 3)), upper(right(md5(n::text), 3)), n % 2999 + 0.5, n % 97
      FROM generate_series(0, ${size - 1}) n;
    CREATE PUBLICATION bench FOR TABLE flights`);
  await client.query("VACUUM ANALYZE flights");
  return { url, client };
}

export function totalDelay(flights: Iterable<Flight>): number {
  let total = 0;
  for (const { delay } of flights) total += delay;
  return total;
}

/** The total delay of a table that has just been made. */
export function expectedTotal(size: number): number {
  let total = 0;
  for (let id = 0; id < size; id++) total += id % 97;
  return total;
}
