import { label, readOptions } from "@tendril/core/internal";
import { Gathering } from "../engine/gathering.js";
import { keyingOf } from "../keys/keying.js";
import { type ReadonlyTable, sourceTable } from "../tables/readonly-table.js";
import { type KeyedViewOptions, type View, ViewFace } from "../tables/view.js";

/**
 * All the rows of the tables, views or groups that are the source's values. Rival claims to a key are
 * settled as in {@link indexBy}. A changed inner row costs O(1), and an inner table that comes or
 * goes costs its rows. A value that is not a table is that row's `TypeError`.
 *
 * @param source - A table or view whose values are tables.
 * @param options - How the inner keys are told apart, and a name.
 * @example
 * ```ts
 * const bestTwoOfEach = flatten(mapValues(teams, (team) => sortBy(team, rankOf, { limit: 2 })));
 * ```
 */
export function flatten<OuterKey, K, V>(
  source: ReadonlyTable<OuterKey, ReadonlyTable<K, V>>,
  options?: KeyedViewOptions<NoInfer<K>>,
): View<K, V> {
  const { name, keys } = readOptions("flatten", options);
  const subject = label("flatten", name);
  const table = sourceTable(subject, "source", source);
  const keying = keyingOf<K>(subject, keys);
  return new ViewFace(
    new Gathering(subject, table, keying, (inner) => [
      sourceTable<K, V>(subject, "a value", inner),
      0,
    ]),
  );
}
