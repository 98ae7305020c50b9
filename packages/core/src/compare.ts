import { describe } from "./arguments.js";

enum Kind {
  Boolean,
  Number,
  Date,
  String,
  Array,
  Missing,
}

const DEEPEST = 100;

/** What ordering needs of a Temporal value. No import names it, so that any polyfill works. */
interface Moment {
  [Symbol.toStringTag]: string;
  constructor: { compare(a: unknown, b: unknown): number };
}

/** Whether a value is a Temporal date or time. A `Duration` or `PlainMonthDay` has no order. */
export function isTemporal(value: unknown): boolean {
  const tag = (value as Moment | undefined)?.[Symbol.toStringTag];
  return typeof tag === "string" && /^Temporal\.(Instant|Plain[DTY]|Zoned)/.test(tag);
}

/**
 * A token that values of one kind share. Each Temporal class is a kind, whose token is its name.
 *
 * @throws TypeError if the value has no natural order.
 */
export function kindOf(value: unknown): Kind | string {
  switch (typeof value) {
    case "number":
      return Number.isNaN(value) ? Kind.Missing : Kind.Number;
    case "string":
      return Kind.String;
    case "bigint":
      return Kind.Number;
    case "boolean":
      return Kind.Boolean;
  }
  if (value === null || value === undefined) return Kind.Missing;
  if (Array.isArray(value)) return Kind.Array;
  if (value instanceof Date) return Number.isNaN(value.getTime()) ? Kind.Missing : Kind.Date;
  if (isTemporal(value)) return (value as Moment)[Symbol.toStringTag];
  throw new TypeError(
    `compare: ${describe(value)} has no natural order. Use a key function that returns a number, string, date or array, or give a comparator`,
  );
}

function descend(depth: number): number {
  if (depth < DEEPEST) return depth + 1;
  throw new RangeError(`compare: an array is cyclic, or nested more than ${DEEPEST} deep`);
}

function order(
  a: unknown,
  b: unknown,
  direction: number,
  depth: number,
  collator?: Intl.Collator,
): number {
  const kind = kindOf(a);
  const other = kindOf(b);
  if (kind === Kind.Missing) return other === kind ? 0 : 1;
  if (other === Kind.Missing) return -1;
  if (kind !== other) {
    if (typeof kind === "string" || typeof other === "string") {
      throw new TypeError(`compare: a ${isTemporal(a) ? kind : other} is mixed with another kind`);
    }
    return kind < other ? -direction : direction;
  }
  if (kind === Kind.Array)
    return orderArrays(a as unknown[], b as unknown[], direction, descend(depth), collator);
  if (typeof kind === "string")
    return order((a as Moment).constructor.compare(a, b), 0, direction, depth);
  if (collator && kind === Kind.String)
    return order(collator.compare(a as string, b as string), 0, direction, depth);
  return (a as number) < (b as number) ? -direction : (a as number) > (b as number) ? direction : 0;
}

function orderArrays(
  a: unknown[],
  b: unknown[],
  direction: number,
  depth: number,
  collator?: Intl.Collator,
): number {
  for (let index = 0; index < a.length && index < b.length; index++) {
    const result = order(a[index], b[index], direction, depth, collator);
    if (result !== 0) return result;
  }
  return order(a.length, b.length, direction, depth);
}

/**
 * The natural order that `sortBy`, `min`, `max` and `PriorityQueue` share: booleans, then numbers
 * and bigints by value, dates, strings by code unit, and arrays item by item. Last come the missing
 * values, all equal: `NaN`, invalid dates, `null` and `undefined`. Temporal values are ordered by
 * their class's `compare`, and mix only with their own class and with missing values.
 *
 * @param a The first value. The result is negative if it comes before `b`.
 * @param b The second value.
 * @returns -1 if `a` comes first, 1 if `b` does, and 0 for a tie.
 * @throws TypeError for any other value or mixture, and RangeError for arrays nested over 100 deep.
 */
export function compare(a: unknown, b: unknown): number {
  if (typeof a === "number" && typeof b === "number") {
    if (a < b) return -1;
    if (a > b) return 1;
  }
  return order(a, b, 1, 0);
}

/** The natural order reversed, but with missing values still last, inside arrays too. */
export function compareDescending(a: unknown, b: unknown): number {
  if (typeof a === "number" && typeof b === "number") {
    if (a > b) return -1;
    if (a < b) return 1;
  }
  return order(a, b, -1, 0);
}

/** The natural order in one direction. A collator orders the strings, inside arrays too. */
export function naturalOrder(
  descending: boolean,
  collator?: Intl.Collator,
): (a: unknown, b: unknown) => number {
  if (collator) return (a, b) => order(a, b, descending ? -1 : 1, 0, collator);
  return descending ? compareDescending : compare;
}

/** Whether `compare` counts a value as missing. */
export function isMissing(value: unknown): boolean {
  return kindOf(value) === Kind.Missing;
}

/** Throws if a value has no natural order. `compare` can still refuse a mixture with Temporal. */
export function requireComparable(value: unknown): void {
  if (typeof value !== "number") order(value, value, 1, 0);
}
