import { CacheTable, HashTable } from "@tendril/hashtable";
import type { ClientConfig, QueryResultRow } from "pg";

/** A `HashTable` with these values, whatever its keys. */
export type WritableTable<V> = Pick<HashTable<never, V>, "get" | "update" | "clear">;

/** A table whose values are made from the database's rows. */
export interface TableMapping<V> {
  /** The table to fill. */
  table: WritableTable<V>;
  /**
   * Makes the value of a row that is new or has changed. If it throws, the replica closes.
   *
   * @param record The row's published columns, as `pg` would give them for a `SELECT`.
   */
  row(record: QueryResultRow): NoInfer<V>;
}

/** The options of {@link replicate}. `Values` has the type of each table's values, by its name. */
export interface ReplicateOptions<Values = Record<string, unknown>> {
  /** A URL, or the config of a `pg` client. Its `types` parse the values. */
  connection: string | ClientConfig;
  /** The name of a publication that holds every one of the tables. */
  publication: string;
  /** The tables to fill, by their exact names: `flights` in the `public` schema, or `sales.orders`. */
  tables: { [Name in keyof Values]: WritableTable<Values[Name]> | TableMapping<Values[Name]> };
  /**
   * Takes the errors of the effects that the replica wakes, and an error that closes it. By
   * default they are printed on the console.
   */
  onError?: (error: unknown) => void;
  /** Closes the replica when it aborts, or gives up on starting it. */
  signal?: AbortSignal;
}

/** One entry of `tables`. */
export interface Target {
  readonly name: string;
  readonly table: HashTable<unknown, unknown>;
  readonly row: ((record: QueryResultRow) => unknown) | undefined;
}

/** The options, checked. */
export interface Settings {
  readonly connection: string | ClientConfig;
  readonly publication: string;
  readonly targets: readonly Target[];
  readonly onError: ((error: unknown) => void) | undefined;
  readonly signal: AbortSignal | undefined;
}

export function readOptions<Values>(options: ReplicateOptions<Values>): Settings {
  if (!isObject(options)) throw refusal("replicate: options", "an object", options);
  const { connection, publication, tables, onError } = options;
  requireConnection(connection);
  if (!isName(publication)) throw refusal("replicate: publication", "a name", publication);
  if (onError !== undefined && typeof onError !== "function") {
    throw refusal("replicate: onError", "a function", onError);
  }
  const signal = readSignal("replicate", options);
  return { connection, publication, targets: readTargets(tables), onError, signal };
}

export function readSignal(
  subject: string,
  options: { signal?: AbortSignal },
): AbortSignal | undefined {
  if (!isObject(options) || options instanceof AbortSignal) {
    throw refusal(`${subject}: options`, "an object such as { signal }", options);
  }
  const { signal } = options;
  if (signal === undefined || typeof signal?.throwIfAborted === "function") return signal;
  throw refusal(`${subject}: signal`, "an AbortSignal", signal);
}

/** `pg` takes whatever it does not understand to mean the default database of this machine. */
function requireConnection(connection: unknown): void {
  const isConfig = isObject(connection) && !("query" in connection || "href" in connection);
  const url = isConfig ? (connection as ClientConfig).connectionString : connection;
  if (isConfig && url === undefined) return;
  if (typeof url === "string" && /^([a-z][\w+.-]*:)?\//i.test(url)) return;
  const expected = 'a URL such as "postgres://user@host/database", or the config of a pg client';
  throw refusal("replicate: connection", expected, url);
}

function readTargets(tables: unknown): Target[] {
  if (!isObject(tables) || Symbol.iterator in tables || Object.keys(tables).length === 0) {
    throw refusal("replicate: tables", "an object that names at least one table", tables);
  }
  const targets = Object.entries(tables).map(([name, entry]) => readTarget(name, entry));
  for (const target of targets) {
    const first = targets.find(({ table }) => table === target.table) as Target;
    if (first === target) continue;
    throw new TypeError(
      `replicate: "${first.name}" and "${target.name}" must each have a HashTable of their own`,
    );
  }
  return targets;
}

function readTarget(name: string, entry: unknown): Target {
  const subject = `replicate: tables[${JSON.stringify(name)}]`;
  if (!isName(name)) throw new TypeError(`${subject} must have the name of a table`);
  const mapping = entry instanceof HashTable ? { table: entry } : entry;
  if (!isObject(mapping) || !("table" in mapping)) {
    throw refusal(subject, "a HashTable or { table, row }", entry);
  }
  const { table, row } = mapping as Target;
  if (!(table instanceof HashTable)) throw refusal(`${subject}.table`, "a HashTable", table);
  if (table instanceof CacheTable) {
    throw new TypeError(
      `${subject} must keep every row, and a CacheTable does not. Use a HashTable`,
    );
  }
  if (row !== undefined && typeof row !== "function") {
    throw refusal(`${subject}.row`, "a function", row);
  }
  return { name, table, row };
}

function isObject(value: unknown): value is object {
  return typeof value === "object" && value !== null;
}

/** A NUL would cut a query short. */
function isName(value: unknown): value is string {
  return typeof value === "string" && value !== "" && !value.includes("\0");
}

function refusal(subject: string, expected: string, value: unknown): TypeError {
  return new TypeError(`${subject} must be ${expected}, got ${describe(value)}`);
}

/** It never quotes text, since any argument may be a misplaced URL with a password in it. */
function describe(value: unknown): string {
  if (typeof value === "string") return value === "" ? "an empty string" : "a string that is not";
  if (typeof value === "function") return "a function";
  if (!isObject(value)) return String(value);
  const kind = value.constructor?.name ?? "Object";
  return kind === "Object" ? "an object" : `an instance of ${kind}`;
}
