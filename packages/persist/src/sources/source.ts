import type { Writable } from "@tendril/core";
import { mustBe, requireFunction } from "@tendril/core/internal";
import { HashSet, HashTable } from "@tendril/hashtable";
import { encodedRows } from "./encoded-rows.js";
import { type Rows, setRows, tableRows, valueRows } from "./rows.js";

// biome-ignore-start lint/suspicious/noExplicitAny: as with JSON.parse, only the user knows what was stored

/** A table whose values, such as class instances or models, are stored in another form. */
export interface EncodedTable<V> {
  /** The table to keep. */
  table: HashTable<any, V>;
  /** What to store for a row. It is tracked row by row, so a change to what it read saves that row. */
  encode: (value: V, key: any) => unknown;
  /** Makes a row's value from what `encode` gave. */
  decode: (stored: any, key: any) => V;
}

/** What `persist` can keep. */
export type Source<V> = HashTable<any, V> | HashSet<V> | Writable<V> | EncodedTable<V>;

// biome-ignore-end lint/suspicious/noExplicitAny: the public types end here

/** Checks a source, and returns the function that starts following it. */
export function checkSource(name: string, source: unknown): () => Rows {
  if (source instanceof HashTable) return () => tableRows(source);
  if (source instanceof HashSet) return () => setRows(source);

  const subject = `source ${JSON.stringify(name)}`;
  const given = Object(source) as Writable<unknown> & EncodedTable<unknown>;
  if ([given.get, given.set, given.subscribe].every((method) => typeof method === "function")) {
    return () => valueRows(given);
  }
  if (!(given.table instanceof HashTable)) {
    const expected = "a HashTable, a HashSet, a Writable or { table, encode, decode }";
    const tag = Reflect.get(given, Symbol.toStringTag);
    // A view or a computed would print its contents, which hides what is wrong with it.
    throw new TypeError(
      typeof tag === "string"
        ? `persist: ${subject} must be ${expected}, got a ${tag}`
        : mustBe("persist", subject, expected, source),
    );
  }
  requireFunction("persist", `encode of ${subject}`, given.encode);
  requireFunction("persist", `decode of ${subject}`, given.decode);
  return () => encodedRows(given);
}
