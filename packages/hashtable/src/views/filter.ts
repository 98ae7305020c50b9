import type { ReadonlyTable } from "../readonly-table.js";
import { ABSENT } from "../storage/edit.js";
import { NEW_KEY } from "../storage/store.js";
import { Operator } from "./operator.js";
import { readArguments, type View, ViewFace, type ViewOptions } from "./view.js";

class Filter<K, V> extends Operator<K, V, unknown, K, V> {
  put(key: K, hash: number, passes: unknown, value: V, guess: number): void {
    // It has only some of the source's rows, so a slot there is no guide to one here.
    if (guess !== NEW_KEY) this.output.mirror(key, hash, passes ? value : ABSENT);
    else if (passes) this.output.mirror(key, hash, value, guess);
  }

  remove(key: K, hash: number): void {
    this.output.mirror(key, hash, ABSENT);
  }
}

/** The rows that pass a type guard, with the narrower type. A changed row costs O(1). */
export function filter<K, V, Narrow extends V>(
  source: ReadonlyTable<K, V>,
  test: (value: V, key: K) => value is Narrow,
  options?: ViewOptions,
): View<K, Narrow>;
/**
 * The rows that pass a test. A changed row costs O(1). If `test` reads something reactive, the rows
 * that read it are tested again when it changes.
 *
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
  return new ViewFace(
    new Filter(table, { subject, keying: table.keying, equals: table.equals }, test),
  );
}
