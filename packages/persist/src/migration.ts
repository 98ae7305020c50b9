import { mustBe } from "@tendril/core/internal";
import { fromText, toText } from "./encoding/text.js";
import { cannotLoad, cannotSave } from "./messages.js";
import type { Binding } from "./sources/binding.js";
import { keyedMap, keyToText } from "./sources/keys.js";
import { MEMBER_TEXT, VALUE_KEY } from "./sources/rows.js";
import type { Head, Kind } from "./stores/head.js";
import type { Delta, TextRow, Write } from "./stores/store.js";

/**
 * The rows of each stored name, as `migrate` gets and returns them. A set's rows are
 * `[member, member]`, a `Writable`'s one row is `["value", value]`, and a table with `encode` has
 * what that gave.
 */
// biome-ignore lint/suspicious/noExplicitAny: as with JSON.parse, only the user knows what was stored
export type StoredData = Record<string, [key: any, value: any][]>;

export type Migrate = (data: StoredData, from: number) => StoredData | PromiseLike<StoredData>;

/** Runs `migrate` on all that a store holds, and returns the write that would put its result there. */
export async function planMigration(
  stored: { head: Head; deltas: readonly Delta[] },
  bindings: readonly Binding[],
  migrate: Migrate,
  version: number,
): Promise<Required<Write>> {
  const kinds = new Map(stored.head.sources);
  const data = Object.fromEntries(
    stored.deltas.map((delta) => [delta.source, entriesOf(delta, kinds.get(delta.source))]),
  );
  const result = await migrate(data, stored.head.version);
  if (Object.prototype.toString.call(result) !== "[object Object]") {
    throw new TypeError(mustBe("persist", "migrate's result", "an object of rows by name", result));
  }

  // Of the names that the result leaves out, a source starts afresh and any other is left alone.
  for (const { name } of bindings) kinds.delete(name);
  const deltas = Object.entries(result).map(([source, entries]): Delta => {
    const binding = bindings.find(({ name }) => name === source);
    const kind = binding?.rows.kind ?? kinds.get(source) ?? null;
    kinds.set(source, kind);
    return { source, complete: true, deleted: [], written: rowsOf(source, entries, kind, binding) };
  });
  return { head: { version, sources: [...kinds] }, deltas };
}

function entriesOf({ source, written }: Delta, kind: Kind | null | undefined): StoredData[string] {
  return written.map((text) => {
    try {
      const key = fromText(text.key);
      return [key, kind === "set" ? key : fromText(text.value)];
    } catch (error) {
      throw cannotLoad(source, text.key, error);
    }
  });
}

/** As in a table's constructor, a key that comes twice keeps its first place and its last value. */
function rowsOf(
  source: string,
  entries: unknown,
  kind: Kind | null,
  binding: Binding | undefined,
): TextRow[] {
  const what = `${JSON.stringify(source)} in migrate's result`;
  if (!Array.isArray(entries) || !Array.from(entries).every(isPair)) {
    throw new TypeError(mustBe("persist", what, "an array of [key, value] pairs", entries));
  }
  if (kind === "value" && entries.length > 1) {
    throw new TypeError(mustBe("persist", what, "one row, for a Writable", entries));
  }

  const strategy = binding?.rows.strategy;
  const rows = keyedMap<TextRow>(strategy);
  for (const [given, value] of entries) {
    // A table holds the key -0 as 0.
    const key = kind === "value" ? VALUE_KEY : given === 0 ? 0 : given;
    try {
      const text = binding ? keyToText(key, strategy) : toText(key, "key");
      const identity = strategy ? key : text;
      rows.set(identity, {
        key: rows.get(identity)?.key ?? text,
        value: kind === "set" ? MEMBER_TEXT : toText(value, "value"),
      });
    } catch (error) {
      throw cannotSave(source, key, error);
    }
  }
  return [...rows.values()];
}

function isPair(entry: unknown): boolean {
  return Array.isArray(entry) && entry.length === 2;
}
