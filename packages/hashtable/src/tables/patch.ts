import { mustBe } from "@tendril/core/internal";
import { peekValue } from "../tracking/reads.js";
import type { Table } from "../tracking/table.js";
import { writeValue } from "../tracking/writes.js";

type Plain = Record<PropertyKey, unknown>;

/** Does what `HashTable.patch` says. The caller is untracked. */
export function patchRow<K, V>(table: Table<K, V>, key: K, fields: unknown): V {
  const { subject } = table;
  if (table.find(key) < 0) throw new RangeError(mustBe(subject, "key", "in the table", key));
  const row = peekValue(table, key);
  if (!isPlain(row)) {
    const expected = "a plain object (use update, or assign for a model)";
    throw new TypeError(mustBe(subject, "the row", expected, row));
  }
  const given = typeof fields === "function" ? fields(row) : fields;
  if (!isPlain(given)) throw new TypeError(mustBe(subject, "fields", "a plain object", given));
  const copy: Plain = { ...row, ...given };
  if (Reflect.ownKeys(given).some((name) => !Object.is(copy[name], row[name])))
    writeValue(table, key, copy as V);
  return peekValue(table, key) as V;
}

/** Not compared with `Object.prototype`, since another realm has its own. */
function isPlain(value: unknown): value is Plain {
  return Object(value) === value && !Object.getPrototypeOf(Object.getPrototypeOf(value) ?? value);
}
