import { byValue, filter, HashTable } from "@tendril/hashtable";
import { type Replica, replicate } from "@tendril/postgres";
import { expectTypeOf, test } from "vitest";

interface Flight {
  id: number;
  delay: number;
}

const base = { connection: "postgres://", publication: "app" };
const flights = new HashTable<number, Flight>();
const delays = new HashTable<[string, number], number>(null, { keys: byValue });

test("takes tables of any keys and values, with or without row", async () => {
  await using replica = await replicate({
    ...base,
    tables: {
      flights,
      "stats.delays": { table: delays, row: (record) => record.delay },
      typed: { table: delays, row: (record: Flight) => record.delay },
    },
  });
  expectTypeOf(replica).toEqualTypeOf<Replica>();
  expectTypeOf(replica.state).toEqualTypeOf<"live" | "reconnecting" | "closed">();
  expectTypeOf(replica.error).toEqualTypeOf<Error | undefined>();
});

test("refuses a row that makes another type of value", () => {
  // @ts-expect-error: the table holds numbers
  replicate({ ...base, tables: { delays: { table: delays, row: () => "late" } } });
  // @ts-expect-error: a flight has a delay
  replicate({ ...base, tables: { flights: { table: flights, row: () => ({ id: 1 }) } } });
});

test("refuses a Map and a view", () => {
  // @ts-expect-error: it is not reactive
  replicate({ ...base, tables: { flights: new Map<number, Flight>() } });
  // @ts-expect-error: it cannot be written to
  replicate({ ...base, tables: { flights: filter(flights, () => true) } });
});
