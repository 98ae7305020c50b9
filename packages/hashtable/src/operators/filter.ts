import { Operator, someRowsOf } from "../engine/operator.js";
import type { ReadonlyTable } from "../tables/readonly-table.js";
import { readArguments, type View, ViewFace, type ViewOptions } from "../tables/view.js";

class Filter<K, V> extends Operator<K, V, unknown> {
  override put(slot: number, passes: unknown): void {
    this.output.show(slot, Boolean(passes));
  }
}

/**
 * The rows that pass a type guard, with the narrower type. A changed row costs O(1).
 *
 * @param source The table or view to filter.
 * @param test A type guard that gets each row's value and key.
 * @param options A name for error messages.
 */
export function filter<K, V, Narrow extends V>(
  source: ReadonlyTable<K, V>,
  test: (value: V, key: K) => value is Narrow,
  options?: ViewOptions,
): View<K, Narrow>;
/**
 * The rows that pass a test, in the source's order. A changed row costs O(1). If `test` reads something reactive, the rows
 * that read it are tested again when it changes.
 *
 * @param source The table or view to filter.
 * @param test Gets each row's value and key, and returns something truthy to keep the row.
 * @param options A name for error messages.
 * @example
 * ```ts
 * const late = filter(flights, (flight) => flight.delay >= 15);
 * ```
 */
export function filter<K, V>(
  source: ReadonlyTable<K, V>,
  test: (value: V, key: K) => unknown,
  options?: ViewOptions,
): View<K, V>;
export function filter<K, V>(
  source: ReadonlyTable<K, V>,
  test: (value: V, key: K) => unknown,
  options?: ViewOptions,
): View<K, V> {
  const { subject, table } = readArguments("filter", source, "test", test, options);
  return new ViewFace(new Filter(table, someRowsOf(table, subject), test));
}
