import type { Client } from "pg";
import type { Airport, BoardLine, Flight } from "./records.js";

/** Makes the two tables, fills the airports, and publishes both as `board`. */
export async function createTables(client: Client, airports: Map<string, Airport>): Promise<void> {
  await client.query(`
    CREATE TABLE airports (code text PRIMARY KEY, city text NOT NULL);
    CREATE TABLE flights (id int PRIMARY KEY, time float8, origin text, delay int);
    CREATE PUBLICATION board FOR TABLE airports, flights`);
  await client.query("INSERT INTO airports SELECT * FROM unnest($1::text[], $2::text[])", [
    [...airports.keys()],
    [...airports.values()].map((airport) => airport.city),
  ]);
}

/** Stands where a replay's table would, and saves up its writes for the database. */
export class FlightWriter {
  #added = new Map<number, Flight>();
  #dropped: number[] = [];

  constructor(private readonly client: Client) {}

  set(id: number, flight: Flight): void {
    this.#added.set(id, flight);
  }

  delete(id: number): void {
    if (!this.#added.delete(id)) this.#dropped.push(id);
  }

  /** Writes them as one transaction. */
  async commit(): Promise<void> {
    const added = [...this.#added].map(([id, flight]) => ({ id, ...flight }));
    const values = [this.#dropped, JSON.stringify(added)];
    this.#added = new Map();
    this.#dropped = [];
    await this.client.query(
      `WITH dropped AS (DELETE FROM flights WHERE id = ANY ($1))
      INSERT INTO flights SELECT * FROM json_populate_recordset(NULL::flights, $2)`,
      values,
    );
  }
}

/** The same board as `liveBoard`, worked out by the database. */
export async function selectBoard(client: Client, threshold: number): Promise<BoardLine[]> {
  const { rows } = await client.query(
    `SELECT origin AS code, city, count(*)::int AS flights,
      sum(delay)::float8 / count(*) AS "meanDelay", max(delay) AS "worstDelay"
    FROM flights LEFT JOIN airports ON airports.code = origin
    WHERE delay >= $1
    GROUP BY origin, city
    ORDER BY count(*) DESC, origin
    LIMIT 10`,
    [threshold],
  );
  return rows.map((row) => ({ ...row, city: row.city ?? undefined }));
}
