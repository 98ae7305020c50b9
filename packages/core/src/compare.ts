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

function kindOf(value: unknown): Kind {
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
  throw new TypeError(
    `compare: ${describe(value)} has no natural order. Use a key function that returns a number, string, date or array, or give a comparator`,
  );
}

function descend(depth: number): number {
  if (depth < DEEPEST) return depth + 1;
  throw new RangeError(`compare: an array is cyclic, or nested more than ${DEEPEST} deep`);
}

function order(a: unknown, b: unknown, direction: number, depth: number): number {
  const kind = kindOf(a);
  const other = kindOf(b);
  if (kind !== other) {
    const sign = kind < other ? -1 : 1;
    return kind === Kind.Missing || other === Kind.Missing ? sign : sign * direction;
  }
  if (kind === Kind.Missing) return 0;
  if (kind === Kind.Array)
    return orderArrays(a as unknown[], b as unknown[], direction, descend(depth));
  return (a as number) < (b as number) ? -direction : (a as number) > (b as number) ? direction : 0;
}

function orderArrays(a: unknown[], b: unknown[], direction: number, depth: number): number {
  for (let index = 0; index < a.length && index < b.length; index++) {
    const result = order(a[index], b[index], direction, depth);
    if (result !== 0) return result;
  }
  return order(a.length, b.length, direction, depth);
}

/**
 * The natural order that `sortBy`, `min`, `max` and `PriorityQueue` share: booleans, then numbers
 * and bigints by value, dates, strings by code unit, and arrays item by item. Last come the missing
 * values, all equal: `NaN`, invalid dates, `null` and `undefined`.
 *
 * @returns -1 if `a` comes first, 1 if `b` does, and 0 for a tie.
 * @throws TypeError for any other value, and RangeError for arrays nested more than 100 deep.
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

/** Whether `compare` counts a value as missing. */
export function isMissing(value: unknown): boolean {
  return kindOf(value) === Kind.Missing;
}

/** Throws now whatever `compare` could throw for this value later. */
export function requireComparable(value: unknown): void {
  if (typeof value !== "number") order(value, value, 1, 0);
}
