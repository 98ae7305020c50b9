import type { DBSchema, IDBPDatabase, IDBPTransaction } from "idb";
import type { Delta, TextRow } from "./store.js";

/** How many writes the log remembers. A tab that is further behind reads all its rows again. */
const LOG_LENGTH = 100;

/** The one record of the object store "head". */
export interface State {
  /** The head, as text. */
  head: string;
  /** Tells this database from a later one of the same name. */
  id: string;
  /** How many writes there have been. */
  revision: number;
  /** The position of the next new row. */
  nextPosition: number;
}

interface Row extends TextRow {
  readonly source: string;
  readonly position: number;
}

type Address = [source: string, key: string];

export interface Layout extends DBSchema {
  head: { key: "head"; value: State };
  rows: { key: Address; value: Row };
  /** For each recent revision, the rows that it wrote or deleted. */
  log: { key: number; value: Address[] };
}

export const OBJECT_STORES = ["head", "rows", "log"] as const;

export type Transaction = IDBPTransaction<Layout, typeof OBJECT_STORES, "readwrite">;

export function createLayout(database: IDBPDatabase<Layout>): void {
  database.createObjectStore("head");
  database.createObjectStore("rows", { keyPath: ["source", "key"] });
  database.createObjectStore("log");
}

/** All rows of some sources. */
export function readSources(
  transaction: Transaction,
  sources: readonly string[],
): Promise<Delta[]> {
  return each(sources, async (source) => {
    const rows = await transaction.objectStore("rows").getAll(rowsOf(source));
    return { source, complete: true, deleted: [], written: rows.sort(byPosition) };
  });
}

/** The present state of the rows that were changed after one revision, up to another. */
export async function readChanges(
  transaction: Transaction,
  sources: readonly string[],
  after: number,
  upTo: number,
): Promise<Delta[]> {
  const log = await transaction.objectStore("log").getAll(IDBKeyRange.lowerBound(after, true));
  if (log.length !== upTo - after) return readSources(transaction, sources);
  const addresses = log.flat();
  return each(sources, async (source) => {
    const keys = [...new Set(addresses.filter(([name]) => name === source).map(([, key]) => key))];
    const rows = await each(keys, (key) => transaction.objectStore("rows").get([source, key]));
    const deleted = keys.filter((_, index) => rows[index] === undefined);
    const written = rows.filter((row) => row !== undefined).sort(byPosition);
    return { source, complete: false, deleted, written };
  });
}

/** Writes the deltas as the next revision, and moves `state` on. */
export async function writeChanges(
  transaction: Transaction,
  state: State,
  deltas: readonly Delta[],
): Promise<void> {
  const rows = transaction.objectStore("rows");
  for (const { source, complete, deleted, written } of deltas) {
    if (complete) await rows.delete(rowsOf(source));
    await each(deleted, (key) => rows.delete([source, key]));
    const old = complete ? [] : await each(written, ({ key }) => rows.get([source, key]));
    await each(written, ({ key, value }, index) =>
      rows.put({ source, key, value, position: old[index]?.position ?? state.nextPosition++ }),
    );
  }

  const log = transaction.objectStore("log");
  state.revision++;
  await log.delete(state.revision - LOG_LENGTH);
  // A write that replaces a whole source leaves a gap, which tells other tabs to read all again.
  if (!deltas.some(({ complete }) => complete)) {
    await log.put(deltas.flatMap(addressesOf), state.revision);
  }
  await transaction.objectStore("head").put(state, "head");
}

function addressesOf({ source, deleted, written }: Delta): Address[] {
  return [...deleted, ...written.map(({ key }) => key)].map((key) => [source, key]);
}

/** In IndexedDB's order of keys, an array comes after every string. */
function rowsOf(source: string): IDBKeyRange {
  return IDBKeyRange.bound([source], [source, []]);
}

function byPosition(a: Row, b: Row): number {
  return a.position - b.position;
}

/** Makes requests side by side. If making one throws, the failures of the others are still handled. */
function each<T, R>(
  items: readonly T[],
  request: (item: T, index: number) => Promise<R>,
): Promise<R[]> {
  return Promise.all(items.map(async (item, index) => request(item, index)));
}
