import type { Readable } from "@tendril/core";
import { mustBe, naturalOrder, requireComparable, requireFunction } from "@tendril/core/internal";
import { Sort } from "../engine/sort.js";
import { endOf, settingOf, spanOf, windowOn } from "../engine/window.js";
import type { ReadonlyTable } from "../tables/readonly-table.js";
import { type SortedView, SortedViewFace } from "../tables/sorted-view.js";
import { readArguments, type ViewOptions } from "../tables/view.js";
import type { Comparator, Sorting } from "../tracking/sequence.js";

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

/** The options of {@link sortBy} for an order that can change, or that follows a language. */
export interface LiveSortOptions<SortKey>
  extends Omit<SortOptions<SortKey>, "descending" | "compare"> {
  /** As in {@link SortOptions}. When a `Readable` changes, the rows are ordered again without `keyOf`. */
  descending?: boolean | Readable<boolean>;
  /** As in {@link SortOptions}, or a `Readable` of such a function. */
  compare?: ((a: SortKey, b: SortKey) => number) | Readable<(a: SortKey, b: SortKey) => number>;
  /** The natural order, with strings compared by this collator. It cannot go with `compare`. */
  collator?: Intl.Collator | Readable<Intl.Collator>;
}

/** A sorting, with the `compare` or `collator` that it was made from. */
interface SortingFrom extends Sorting {
  readonly given?: unknown;
}

function checked(subject: string, compare: Comparator, descending: boolean): Comparator {
  return (a, b) => {
    const order = descending ? compare(b, a) : compare(a, b);
    if (typeof order === "number") return order;
    throw new TypeError(mustBe(subject, "the result of compare", "a number", order));
  };
}

/** A function that reads the options, and gives the sorting that it is handed if they are unchanged. */
function sortingOf(
  subject: string,
  { descending = false, compare, collator }: LiveSortOptions<never>,
): (known: SortingFrom | undefined) => SortingFrom {
  const isNatural = compare === undefined;
  if (!isNatural && collator !== undefined)
    throw new TypeError(`${subject}: give compare or collator, not both`);
  const readDirection = settingOf(descending, (value) => {
    if (typeof value === "boolean") return value;
    throw new TypeError(mustBe(subject, "descending", "true or false", value));
  });
  const readGiven = settingOf<unknown, unknown>(isNatural ? collator : compare, (value) => {
    if (!isNatural) requireFunction(subject, "compare", value);
    else if (collator !== undefined && typeof (value as Intl.Collator)?.compare !== "function")
      throw new TypeError(mustBe(subject, "collator", "an Intl.Collator", value));
    return value;
  });
  return (known) => {
    const isDescending = readDirection();
    const given = readGiven();
    if (known?.isDescending === isDescending && known.given === given) return known;
    const compare = isNatural
      ? naturalOrder(isDescending, given as Intl.Collator | undefined)
      : checked(subject, given as Comparator, isDescending);
    return { compare, isDescending, isNatural, given };
  };
}

/**
 * The rows in order of what `keyOf` returns: an array sorts by several fields. Ties keep the order
 * in which the rows entered the view. With `offset` or `limit` the view is that window, and a change
 * outside it that shifts nothing wakes nobody.
 *
 * A changed row costs O(log n), and moving the window O(log n + window).
 *
 * @param source The table or view to sort.
 * @param keyOf Gives what to sort a row by.
 * @param options The direction, the comparison, the window, and a name for error messages.
 * @example
 * ```ts
 * const topTen = sortBy(players, (player) => player.score, { descending: true, limit: 10 });
 * ```
 */
export function sortBy<K, V, SortKey>(
  source: ReadonlyTable<K, V>,
  keyOf: (value: V, key: K) => SortKey,
  options?: SortOptions<SortKey> | LiveSortOptions<SortKey>,
): SortedView<K, V, SortKey> {
  const { subject, table, ...given } = readArguments("sortBy", source, "keyOf", keyOf, options);
  const { offset = 0, limit = Number.POSITIVE_INFINITY } = given;
  const readSorting = sortingOf(subject, given);
  const span = spanOf(subject, offset, limit);
  // A key with no natural order is its own row's error, and not that of the next row to meet it.
  const comparableKeyOf = (value: V, key: K): SortKey => {
    const sortKey = keyOf(value, key);
    requireComparable(sortKey);
    return sortKey;
  };
  const isWhole = offset === 0 && limit === Number.POSITIVE_INFINITY;
  const sortKeyOf = given.compare ? keyOf : comparableKeyOf;
  const sort = new Sort(subject, table, sortKeyOf, readSorting, isWhole ? undefined : endOf(span));
  return new SortedViewFace(isWhole ? sort : windowOn(sort, span));
}
