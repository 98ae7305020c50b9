import { label, mustBe, readOptions } from "@tendril/core/internal";
import { Gathering } from "../engine/gathering.js";
import { ownKeys } from "../engine/operator.js";
import { keyingOf } from "../keys/keying.js";
import { type ReadonlyTable, sourceTable } from "../tables/readonly-table.js";
import { type KeyedViewOptions, type View, ViewFace } from "../tables/view.js";
import type { Table } from "../tracking/table.js";

/**
 * Each key that any source has, with the value of the first that has it. A changed row costs
 * O(sources).
 *
 * @param sources - An array of tables or views.
 * @param options - Without `keys`, it tells keys apart as the first source does.
 */
export function union<K, V>(
  sources: readonly ReadonlyTable<K, V>[],
  options?: KeyedViewOptions<NoInfer<K>>,
): View<K, V> {
  const { name, keys } = readOptions("union", options);
  const subject = label("union", name);
  if (!Array.isArray(sources))
    throw new TypeError(mustBe(subject, "sources", "an array of tables or views", sources));
  const parts = ownKeys<number, Table<K, V>>(subject);
  parts.isHidden = true;
  const tables = Array.from(sources, (source) => sourceTable<K, V>(subject, "a source", source));
  for (const [index, table] of tables.entries()) parts.space.append(index, 0, table);
  const keying = keyingOf<K>(subject, keys ?? tables[0]?.keying?.strategy);
  return new ViewFace(new Gathering(subject, parts, keying, (table, index) => [table, index]));
}
