import { inspect } from "node:util";
import { HashTable } from "@tendril/hashtable";
import { keyStrategyOf } from "@tendril/hashtable/internal";
import type { Parser, Texts } from "./connection.js";
import type { Target } from "./options.js";
import type { Tuple } from "./pgoutput.js";

/** A column, and how to read it. */
export interface Field {
  readonly name: string;
  /** The OID of its base type. */
  readonly type: number;
  /** As `pg_type.typcategory`. */
  readonly category: string;
  readonly parse: Parser;
}

/** The OIDs of both timestamps and their arrays. They have microseconds, which a `Date` loses. */
const TIMESTAMPS = [1114, 1184, 1115, 1185];

/** A value of each kind that can be in a key, by the OID of its type or else by its category. */
const EXAMPLES: Record<number | string, string | undefined> = {
  17: "\\x01",
  1082: "2001-01-01",
  2950: "00000000-0000-4000-8000-000000000001",
  3802: "{}",
  A: "{}",
  B: "t",
  T: "1 day",
};

/** Makes keys and records from the text of a table's rows, for the snapshot and the stream alike. */
export class Layout {
  readonly #fields: readonly Field[];
  readonly #key: readonly (Field & { index: number })[];
  readonly #blank: Record<string, unknown>;

  constructor(fields: readonly Field[], key: readonly string[]) {
    this.#fields = fields;
    this.#key = key.map((name) => {
      const index = fields.findIndex((field) => field.name === name);
      const field = fields[index];
      return { ...field, index, parse: TIMESTAMPS.includes(field.type) ? String : field.parse };
    });
    // Copies of it share one shape, and a column called `__proto__` is a field like any other.
    this.#blank = Object.fromEntries(fields.map(({ name }) => [name, null]));
  }

  keyOf(row: Tuple): unknown {
    const key = this.#key;
    return key.length === 1
      ? key[0].parse(row[key[0].index] as string)
      : key.map(({ parse, index }) => parse(row[index] as string));
  }

  recordOf(texts: Texts): Record<string, unknown> {
    const record = { ...this.#blank };
    for (let index = 0; index < texts.length; index++) {
      const text = texts[index];
      const field = this.#fields[index];
      if (text !== null) record[field.name] = field.parse(text);
    }
    return record;
  }

  /** A row's key as PostgreSQL's own messages show it: `(origin, day)=(SFO, 2001-01-01)`. */
  describeKey(row: Tuple): string {
    const names = this.#key.map(({ name }) => name);
    return `(${names.join(", ")})=(${this.#key.map(({ index }) => row[index]).join(", ")})`;
  }

  /** Whether the same text gives the same record under both. */
  readsLike(other: Layout): boolean {
    const [ours, theirs] = [this.#fields, other.#fields];
    return (
      ours.length === theirs.length &&
      ours.every(({ name, type }, at) => name === theirs[at].name && type === theirs[at].type)
    );
  }

  /**
   * Throws a `TypeError` unless the table finds a key again when it is parsed again. It tries a row
   * if there is one, and otherwise an example, so that an empty table is refused too.
   */
  requireFindableKeys({ name, table }: Target, row?: Texts): void {
    const texts = row ?? this.#fields.map(({ type, category }) => exampleOf(type, category));
    let keys: unknown[];
    try {
      keys = [this.keyOf(texts), this.keyOf(texts)];
    } catch {
      // The user's parser need not accept an example, and a real row will be reported as such.
      return;
    }
    let cause: unknown;
    try {
      if (new HashTable([[keys[0], true]], { keys: keyStrategyOf(table) }).has(keys[1])) return;
    } catch (error) {
      cause = error;
    }
    throw new TypeError(
      `replicate: the HashTable for "${name}" could not find a key such as ${inspect(keys[0])} ` +
        "again. Make it with { keys: byValue }, or with another strategy that compares such keys",
      { cause },
    );
  }
}

function exampleOf(type: number, category: string): string {
  return EXAMPLES[type] ?? EXAMPLES[category] ?? "1";
}
