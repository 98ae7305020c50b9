import { requireFunction } from "@tendril/core/internal";
import { Operator, sameKeysAs } from "../engine/operator.js";
import type { ReadonlyTable } from "../tables/readonly-table.js";
import { readArguments, type View, ViewFace, type ViewOptions } from "../tables/view.js";

/** The options of {@link mapValues}. */
export interface MapValuesOptions<V> extends ViewOptions {
  /** Whether a row's new result is the same as its old one, which is then kept. By default `Object.is`. */
  equals?: (a: V, b: V) => boolean;
}

class Mapping<K, V, Result> extends Operator<K, V, Result, K, Result> {
  override put(slot: number, result: Result): void {
    this.output.write(slot, result);
  }
}

/**
 * The same keys in the same order, with mapped values. A changed row costs O(1). What `map` makes (a view, an effect)
 * belongs to its row, and stops when the row changes or leaves.
 *
 * @param source The table or view to map.
 * @param map Gets each row's value and key, and returns its new value.
 * @param options How to compare results, and a name for error messages.
 */
export function mapValues<K, V, Result>(
  source: ReadonlyTable<K, V>,
  map: (value: V, key: K) => Result,
  options?: MapValuesOptions<NoInfer<Result>>,
): View<K, Result> {
  const { subject, table, equals } = readArguments("mapValues", source, "map", map, options);
  if (equals !== undefined) requireFunction(subject, "equals", equals);
  return new ViewFace(new Mapping(table, sameKeysAs(table, subject, equals), map));
}
