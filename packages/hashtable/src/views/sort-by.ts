import { compare as compareAscending, type Readable } from "@tendril/core";
import {
  compareDescending,
  mustBe,
  requireComparable,
  requireFunction,
} from "@tendril/core/internal";
import type { ReadonlyTable } from "../readonly-table.js";
import { type SortedView, SortedViewFace } from "./sorted-view.js";
import { Sorting } from "./sorting.js";
import { readArguments, type ViewOptions } from "./view.js";
import { WindowBounds } from "./window-bounds.js";

/** The options of {@link sortBy}. */
export interface SortOptions<SortKey> extends ViewOptions {
  /** Puts the greatest first. Ties keep their order, and in the natural order missing values stay last. */
  descending?: boolean;
  /** Orders what `keyOf` returns, in place of core's `compare`. It runs untracked. */
  compare?: (a: SortKey, b: SortKey) => number;
  /** How many rows to skip. By default none. */
  offset?: number | Readable<number>;
  /** The most rows to show. By default all. */
  limit?: number | Readable<number>;
}

type Comparator = (a: unknown, b: unknown) => number;

function checked(subject: string, compare: Comparator, descending: boolean): Comparator {
  requireFunction(subject, "compare", compare);
  return (a, b) => {
    const order = descending ? compare(b, a) : compare(a, b);
    if (typeof order === "number") return order;
    throw new TypeError(mustBe(subject, "the result of compare", "a number", order));
  };
}

/**
 * The rows in order of what `keyOf` returns: an array sorts by several fields. Ties keep the order
 * in which the rows entered the view. With `offset` or `limit` the view is that window, and a change
 * outside it that shifts nothing wakes nobody.
 *
 * A changed row costs O(log n), and moving the window O(log n + window).
 *
 * @example
 * ```ts
 * const topTen = sortBy(players, (player) => player.score, { descending: true, limit: 10 });
 * ```
 */
export function sortBy<K, V, SortKey>(
  source: ReadonlyTable<K, V>,
  keyOf: (value: V, key: K) => SortKey,
  options?: SortOptions<SortKey>,
): SortedView<K, V> {
  const {
    subject,
    table,
    compare,
    descending = false,
    offset = 0,
    limit = Number.POSITIVE_INFINITY,
  } = readArguments("sortBy", source, "keyOf", keyOf, options);
  if (typeof descending !== "boolean")
    throw new TypeError(mustBe(subject, "descending", "true or false", descending));
  const bounds = new WindowBounds(subject, offset, limit);
  if (compare !== undefined) {
    return new SortedViewFace(
      new Sorting(
        subject,
        table,
        keyOf,
        checked(subject, compare as Comparator, descending),
        bounds,
      ),
    );
  }
  // A key with no natural order is its own row's error, and not that of the next row to meet it.
  const comparableKeyOf = (value: V, key: K): SortKey => {
    const sortKey = keyOf(value, key);
    requireComparable(sortKey);
    return sortKey;
  };
  return new SortedViewFace(
    new Sorting(
      subject,
      table,
      comparableKeyOf,
      descending ? compareDescending : compareAscending,
      bounds,
    ),
  );
}
