import { computed, signal } from "@tendril/core";
import { filter, HashSet, HashTable } from "@tendril/hashtable";
import { type Persistence, persist } from "@tendril/persist";
import { indexedDbStore } from "@tendril/persist/indexeddb";
import { expectTypeOf, test } from "vitest";

const store = indexedDbStore("test");
const links = new HashTable<number, URL>();

test("persist takes each kind of source, and types the callbacks of an encoded one", async () => {
  const saved = await persist(
    {
      stock: new HashTable<string, number>(),
      picked: new HashSet<number>(),
      theme: signal<"light" | "dark">("dark"),
      links: {
        table: links,
        encode: (link) => expectTypeOf(link).toEqualTypeOf<URL>(),
        decode: (stored) => new URL(stored),
      },
    },
    store,
    { migrate: (data) => ({ ...data, stock: data.stock.map(([key, count]) => [key, count + 1]) }) },
  );
  expectTypeOf(saved).toEqualTypeOf<Persistence>();
  expectTypeOf(saved.error).toEqualTypeOf<Error | undefined>();
});

test("persist refuses what it could not load into", () => {
  // @ts-expect-error: a view cannot be written
  persist({ view: filter(links, Boolean) }, store);
  // @ts-expect-error: nor can a computed
  persist({ value: computed(() => 1) }, store);
  // @ts-expect-error: decode must give the table's values
  persist({ links: { table: links, encode: String, decode: () => 1 } }, store);
  // @ts-expect-error: a store is opaque
  persist({ links }, {});
});
