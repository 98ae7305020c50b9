import { effect, untracked, type Writable } from "@tendril/core";
import type { Change, HashSet, HashTable, KeyStrategy } from "@tendril/hashtable";
import { keyStrategyOf } from "@tendril/hashtable/internal";
import { toText } from "../encoding/text.js";
import type { Kind } from "../stores/head.js";

/** The key of a `Writable`'s one row. */
export const VALUE_KEY = "value";

/** What is stored as the value of a set's member. */
export const MEMBER_TEXT = "true";

/** Hears of one net change. `content` is as `contentOf` would give it. */
export type Listener = (
  type: Change<unknown, unknown>["type"],
  key: unknown,
  content: unknown,
) => void;

/** Any kind of source, seen as a table. */
export interface Rows {
  readonly kind: Kind;
  readonly strategy: KeyStrategy<unknown> | undefined;
  /** Whether setting one row can remove another, as in a `CacheTable`. */
  readonly evicts?: boolean;
  keys(): Iterable<unknown>;
  has(key: unknown): boolean;
  get(key: unknown): unknown;
  set(key: unknown, value: unknown): void;
  delete(key: unknown): void;
  clear(): void;
  /** A row as it is now. That is cheap to take, and is turned into text only if it gets saved. */
  contentOf(key: unknown): unknown;
  /** Throws if the row cannot be stored. */
  textOf(content: unknown): string;
  /** The value for what was stored. */
  decode(stored: unknown, key: unknown): unknown;
  /** Reports later changes, until the current owner stops. */
  listen(listener: Listener): void;
}

/** Stands for the content of a row that could not be read. It fails the save, not the user's write. */
export class Unreadable {
  constructor(readonly error: unknown) {}
}

export function attempt(read: () => unknown): unknown {
  try {
    return read();
  } catch (error) {
    return new Unreadable(error);
  }
}

export function readable(content: unknown): unknown {
  if (content instanceof Unreadable) throw content.error;
  return content;
}

export function tableRows(table: HashTable<unknown, unknown>): Rows {
  return {
    ...commonTo(table),
    kind: "table",
    // By its tag, since importing the class would add it to every bundle.
    evicts: table[Symbol.toStringTag] === "CacheTable",
    get: (key) => table.get(key),
    set: (key, value) => table.set(key, value),
    contentOf: (key) => table.get(key),
    textOf: (content) => toText(content, "value"),
  };
}

export function setRows(set: HashSet<unknown>): Rows {
  return {
    ...commonTo(set),
    kind: "set",
    get: (key) => key,
    set: (key) => set.add(key),
    contentOf: (key) => key,
    textOf: () => MEMBER_TEXT,
  };
}

function commonTo(
  source: HashTable<unknown, unknown> | HashSet<unknown>,
): Pick<Rows, "strategy" | "keys" | "has" | "delete" | "clear" | "decode" | "listen"> {
  return {
    strategy: keyStrategyOf(source),
    keys: () => source.keys(),
    has: (key) => source.has(key),
    delete: (key) => source.delete(key),
    clear: () => source.clear(),
    decode: (stored) => stored,
    listen(listener) {
      source.onChange((changes) => {
        for (const change of changes) {
          listener(change.type, change.key, change.type === "delete" ? undefined : change.value);
        }
      });
    },
  };
}

/** One row, which is always there. */
export function valueRows(writable: Writable<unknown>): Rows {
  const read = () => attempt(() => writable.get());
  return {
    kind: "value",
    strategy: undefined,
    keys: () => [VALUE_KEY],
    has: () => true,
    get: () => writable.get(),
    set: (_key, value) => writable.set(value),
    delete() {},
    clear() {},
    contentOf: read,
    textOf: (content) => toText(readable(content), "value"),
    decode(stored, key) {
      if (key !== VALUE_KEY) throw new Error(`a Writable has one row, with the key "${VALUE_KEY}"`);
      return stored;
    },
    listen(listener) {
      let isFirst = true;
      effect(() => {
        const content = read();
        if (!isFirst) untracked(() => listener("update", VALUE_KEY, content));
        isFirst = false;
      });
    },
  };
}
