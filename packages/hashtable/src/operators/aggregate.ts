import { Aggregation } from "../engine/aggregation.js";
import { keyingOf } from "../keys/keying.js";
import { RecordReducer } from "../reducers/record.js";
import type { Reducers } from "../reducers/reducer.js";
import type { ReadonlyTable } from "../tables/readonly-table.js";
import { type KeyedViewOptions, readArguments, type View, ViewFace } from "../tables/view.js";

/**
 * Each group key with a record of one result for each reducer. A group exists while it has rows,
 * and its record is replaced only when a result in it changes. A changed row costs O(1), or
 * O(log n) with `min` or `max`.
 *
 * @param source The table or view whose rows to group.
 * @param keyOf Gives the key of a row's group.
 * @param reducers A reducer, such as `count()`, under the name of each result.
 * @param options How to compare the groups' keys, and a name for error messages.
 * @example
 * ```ts
 * const byAirport = aggregate(flights, (flight) => flight.origin, {
 *   flights: count(),
 *   delay: mean((flight) => flight.delay),
 * });
 * ```
 */
export function aggregate<K, V, GroupKey, R>(
  source: ReadonlyTable<K, V>,
  keyOf: (value: V, key: K) => GroupKey,
  reducers: Reducers<V, R>,
  options?: KeyedViewOptions<NoInfer<GroupKey>>,
): View<GroupKey, R> {
  const { subject, table, keys } = readArguments("aggregate", source, "keyOf", keyOf, options);
  const reducer = new RecordReducer<V, R>(subject, reducers);
  return new ViewFace(new Aggregation(subject, table, keyingOf(subject, keys), keyOf, reducer));
}
