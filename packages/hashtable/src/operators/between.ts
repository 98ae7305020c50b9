import { type Readable, untracked } from "@tendril/core";
import {
  describe,
  isReadable,
  isTemporal,
  kindOf,
  label,
  mustBe,
  readOptions,
} from "@tendril/core/internal";
import { isMissing, PresentKeys, trackSortKeys } from "../engine/present-keys.js";
import { Range, type Span } from "../engine/range.js";
import { asOne } from "../engine/window.js";
import { tableBehind } from "../tables/readonly-table.js";
import { type SortedView, SortedViewFace } from "../tables/sorted-view.js";
import type { ViewOptions } from "../tables/view.js";
import type { Order } from "../tracking/order.js";
import type { Table } from "../tracking/table.js";
import { assign } from "../tracking/undo.js";

/** The options of {@link between}. A bound that is missing (`undefined`, `null`, `NaN`, an invalid date) is open. */
export interface BetweenOptions<S> extends ViewOptions {
  /** The least sort key to show. */
  from?: S | null | Readable<S | null | undefined> | undefined;
  /** The least sort key that is too great to show. */
  to?: S | null | Readable<S | null | undefined> | undefined;
  /** The greatest sort key to show. It cannot go with `to`. */
  through?: S | null | Readable<S | null | undefined> | undefined;
}

/** Names a sort key in an error, where "an object" would not say what kind to give. */
function exampleOf(key: unknown): string {
  if (key instanceof Date) return "a Date";
  return isTemporal(key) ? `a ${kindOf(key)}` : describe(key);
}

/** One end of the range. */
class Bound {
  /** The value whose kind was last found right, while the source has had keys ever since. */
  approved: unknown;

  constructor(
    readonly what: string,
    readonly given: unknown,
  ) {}

  read(): unknown {
    return isReadable(this.given) ? this.given.get() : this.given;
  }

  /** Refuses a value that the natural order would put before or after every key, for its kind alone. */
  check(subject: string, value: unknown, ends: unknown[]): void {
    if (ends.length > 0 && !isMissing(value) && value !== this.approved) {
      if (!ends.some((key) => kindOf(key) === kindOf(value))) {
        const expected = `of the same kind as the sort keys, such as ${exampleOf(ends[0])}`;
        throw new TypeError(mustBe(subject, this.what, expected, value));
      }
    }
    const approved = ends.length > 0 ? value : undefined;
    if (approved !== this.approved) assign(this as Bound, { approved });
  }
}

/** The part of a sorted table to search. The natural order has its missing keys last, and leaves them out. */
function searchableOf<K, V>({ order }: Table<K, V>) {
  const { sequence, start, end } = (order as Order).locate();
  const { list, rows, sorting } = sequence;
  const keyAt = (index: number): unknown => rows.get(list.at(index))?.sortKey;
  const search = (isPast: (key: unknown) => boolean, high: number): number =>
    list.search((slot) => isPast(rows.get(slot)?.sortKey), start, high);
  const isNatural = sorting?.isNatural && start < end;
  const last = isNatural && isMissing(keyAt(end - 1)) ? search(isMissing, end) : end;
  return {
    sorting,
    ends: isNatural && start < last ? [keyAt(start), keyAt(last - 1)] : [],
    length: last - start,
    /** Where the keys that are past some point begin, counted from the table's first row. */
    seek: (isPast: (key: unknown) => boolean): number => search(isPast, last) - start,
  };
}

function measure<K, V>(subject: string, table: Table<K, V>, lower: Bound, upper: Bound): Span {
  const [from, to] = [lower.read(), upper.read()];
  trackSortKeys(table);
  const { sorting, ends, length, seek } = searchableOf(table);
  lower.check(subject, from, ends);
  upper.check(subject, to, ends);
  if (sorting === undefined || (isMissing(from) && isMissing(to))) return [0, table.members.size];
  const { compare, isDescending } = sorting;
  /** Where a bound falls in the sequence: before the keys that equal it, or after them. */
  const edge = (bound: unknown, isAfter: boolean): number =>
    untracked(() => seek((key) => (isAfter ? compare(key, bound) > 0 : compare(key, bound) >= 0)));
  const low = isMissing(from) ? undefined : edge(from, isDescending);
  const high = isMissing(to) ? undefined : edge(to, (upper.what === "through") !== isDescending);
  return isDescending ? [high ?? 0, low ?? length] : [low ?? 0, high ?? length];
}

/**
 * The rows whose sort key is at least `from`, and less than `to` or at most `through`, in the source's
 * order. Moving a bound costs O(log n + rows that enter or leave), and calls no `keyOf`.
 *
 * @param sorted - A `sortBy` with no window, or another `between`.
 * @param options - The bounds, which mean the same whether or not the source is `descending`.
 * @throws TypeError for any other source, or a bound of another kind than the sort keys.
 * @example
 * ```ts
 * const late = between(byDelay, { from: least });
 * ```
 */
export function between<K, V, S>(
  sorted: SortedView<K, V, S>,
  options?: BetweenOptions<NoInfer<S>>,
): SortedView<K, V, S> {
  const { name, from, to, through } = readOptions("between", options);
  const subject = label("between", name);
  const table = tableBehind(sorted);
  if (!table?.isSorted || !table.order?.isIndex) {
    const expected = "a sortBy with no offset or limit, or another between";
    throw new TypeError(mustBe(subject, "source", expected, sorted));
  }
  if (to !== undefined && through !== undefined)
    throw new TypeError(`${subject}: give to or through, not both`);
  const lower = new Bound("from", from);
  const upper = through === undefined ? new Bound("to", to) : new Bound("through", through);
  if (untracked(() => table.supply?.view?.pull()) !== false && !table.supply?.failure) {
    const { ends } = searchableOf(table);
    for (const bound of [lower, upper])
      if (!isReadable(bound.given)) bound.check(subject, bound.given, ends);
  }
  const range = new Range(subject, table, true, () => measure(subject, table, lower, upper));
  if (table.order.locate().sequence.sorting?.isNatural) return new SortedViewFace(range);
  const isOpen = (): boolean => isMissing(lower.read()) && isMissing(upper.read());
  return new SortedViewFace(asOne(range, new PresentKeys(range.output, isOpen)));
}
