import type { Readable } from "@tendril/core";
import { label, readOptions, requireFunction } from "@tendril/core/internal";
import { Range } from "../engine/range.js";
import { Scan } from "../engine/scan.js";
import { endOf, spanOf, windowOn } from "../engine/window.js";
import { type ReadonlyTable, sourceTable } from "../tables/readonly-table.js";
import { type SortedView, SortedViewFace } from "../tables/sorted-view.js";
import type { ViewOptions } from "../tables/view.js";

/** The options of {@link take}. */
export interface TakeOptions<K, V> extends ViewOptions {
  /** The most rows to show. */
  limit: number | Readable<number>;
  /** How many of the rows that pass to skip. By default none. */
  offset?: number | Readable<number>;
  /** Whether a row counts. It is tracked, and runs only for the rows up to the end of the window. */
  where?: (value: V, key: K) => unknown;
}

/**
 * The first `limit` rows, after `offset`, of those that pass `where`, in the source's order. It costs
 * the rows that it looks at, and holds no more than those. With no `where`, an offset into a sorted
 * view costs O(log n).
 *
 * @param source - Any table or view.
 * @param options - The window, and the test.
 * @example
 * ```ts
 * const page = take(byDelay, { limit: 50, where: (flight) => flight.origin === origin.get() });
 * ```
 */
export function take<K, V>(
  source: ReadonlyTable<K, V>,
  options: TakeOptions<NoInfer<K>, NoInfer<V>>,
): SortedView<K, V> {
  const { name, offset = 0, limit, where } = readOptions("take", options);
  const subject = label("take", name);
  const table = sourceTable(subject, "source", source);
  const span = spanOf(subject, offset, limit as number);
  if (where !== undefined) requireFunction(subject, "where", where);
  else if (table.isSorted) return new SortedViewFace(new Range(subject, table, false, span));
  return new SortedViewFace(windowOn(new Scan(subject, table, where, endOf(span)), span));
}
