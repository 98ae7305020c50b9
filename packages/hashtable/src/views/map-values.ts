import { requireFunction } from "@tendril/core/internal";
import type { ReadonlyTable } from "../readonly-table.js";
import { ABSENT } from "../storage/edit.js";
import { Operator } from "./operator.js";
import { readArguments, type View, ViewFace, type ViewOptions } from "./view.js";

/** The options of {@link mapValues}. */
export interface MapValuesOptions<V> extends ViewOptions {
  /** Whether a row's new result is the same as its old one, which is then kept. By default `Object.is`. */
  equals?: (a: V, b: V) => boolean;
}

/** Keeps the source's keys. A row that is mapped to `ABSENT` is left out. */
export class Mapping<K, V, Result> extends Operator<K, V, Result | typeof ABSENT, K, Result> {
  put(key: K, hash: number, result: Result | typeof ABSENT, _value: V, guess: number): void {
    this.output.write(this.output.store.planExact(key, hash, result, guess));
  }

  remove(key: K, hash: number): void {
    this.output.mirror(key, hash, ABSENT);
  }
}

/**
 * The same keys, with mapped values. A changed row costs O(1). What `map` makes (a view, an effect)
 * belongs to its row, and stops when the row changes or leaves.
 */
export function mapValues<K, V, Result>(
  source: ReadonlyTable<K, V>,
  map: (value: V, key: K) => Result,
  options?: MapValuesOptions<NoInfer<Result>>,
): View<K, Result> {
  const { subject, table, equals } = readArguments("mapValues", source, "map", map, options);
  if (equals !== undefined) requireFunction(subject, "equals", equals);
  return new ViewFace(
    new Mapping<K, V, Result>(table, { subject, keying: table.keying, equals }, map),
  );
}
