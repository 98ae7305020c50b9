import { isTemporal } from "@tendril/core/internal";
import { absorb, finish, hashIdentity, hashNumber, hashString, isIdentical, SEED } from "./hash.js";
import { type KeyStrategy, withShortCut } from "./keying.js";

const DEEPEST = 100;

enum Shape {
  Opaque,
  Array,
  Record,
  Date,
  Temporal,
  TypedArray,
}

type Fields = Record<PropertyKey, unknown>;

interface Moment {
  epochNanoseconds?: bigint;
  equals(other: unknown): boolean;
}

/**
 * Whether any key has been hashed with a field that a symbol names. Until one is, a table need not
 * list symbols when it compares keys, which would take more time than all the rest.
 */
let hasHashedSymbol = false;

function shapeOf(value: object): Shape {
  if (Array.isArray(value)) return Shape.Array;
  // Asking for a field first tells V8 the object's shape, and it then knows the prototype without a call.
  if ("constructor" in value && Object.getPrototypeOf(value) === Object.prototype)
    return Shape.Record;
  const prototype = Object.getPrototypeOf(value);
  if (prototype === null) return Shape.Record;
  if (ArrayBuffer.isView(value)) return "length" in value ? Shape.TypedArray : Shape.Opaque;
  // Not `instanceof`, which misses a date from another realm.
  if (Object.prototype.toString.call(value) === "[object Date]") return Shape.Date;
  if (isTemporal(value)) return Shape.Temporal;
  // A plain object from another realm has that realm's Object.prototype.
  const isPlain =
    Object.getPrototypeOf(prototype) === null && prototype.constructor?.name === "Object";
  return isPlain ? Shape.Record : Shape.Opaque;
}

function descend(depth: number): number {
  if (depth < DEEPEST) return depth + 1;
  throw new RangeError(`byValue: the key is cyclic, or nested more than ${DEEPEST} deep`);
}

export function hashValue(value: unknown, depth: number): number {
  // Short, so that it is inlined for the fields of a flat key.
  return typeof value === "object" && value !== null
    ? hashObject(value, depth)
    : hashIdentity(value);
}

function hashObject(value: object, depth: number): number {
  switch (shapeOf(value)) {
    case Shape.Opaque:
      return hashIdentity(value);
    case Shape.Date:
      return hashNumber((value as Date).getTime());
    case Shape.Temporal:
      // Equal zoned times can spell their zone in two ways, so their text will not do.
      return hashIdentity((value as Moment).epochNanoseconds ?? value.toString());
    case Shape.Record:
      return hashRecord(value as Fields, descend(depth));
    default:
      return hashItems(value as ArrayLike<unknown>, descend(depth));
  }
}

function hashItems(items: ArrayLike<unknown>, depth: number): number {
  let hash = SEED ^ 2;
  for (let index = 0; index < items.length; index++)
    hash = absorb(hash, hashValue(items[index], depth));
  return finish(hash);
}

function hashRecord(record: Fields, depth: number): number {
  // A sum, so that the order of the fields does not matter.
  let sum = 0;
  // V8 reads a field much faster by a name from `for…in` than by one from a list.
  for (const name in record) {
    // biome-ignore lint/suspicious/noPrototypeBuiltins: only this form is free inside `for…in`
    if (!Object.prototype.hasOwnProperty.call(record, name)) continue;
    sum += finish(absorb(hashString(name), hashValue(record[name], depth)));
  }
  for (const symbol of symbolsOf(record)) {
    hasHashedSymbol = true;
    sum += finish(absorb(hashIdentity(symbol), hashValue(record[symbol], depth)));
  }
  return finish(sum);
}

function hasField(record: object, name: PropertyKey): boolean {
  return Object.prototype.propertyIsEnumerable.call(record, name);
}

function symbolsOf(record: Fields): symbol[] {
  const symbols = Object.getOwnPropertySymbols(record);
  return symbols.length === 0 ? symbols : enumerableOf(record, symbols);
}

function enumerableOf(record: Fields, symbols: symbol[]): symbol[] {
  return symbols.filter((symbol) => hasField(record, symbol));
}

export function valuesEqual(a: unknown, b: unknown, depth: number, seesSymbols: boolean): boolean {
  if (isIdentical(a, b)) return true;
  if (typeof a !== "object" || typeof b !== "object" || a === null || b === null) return false;
  return objectsEqual(a, b, depth, seesSymbols);
}

function objectsEqual(a: object, b: object, depth: number, seesSymbols: boolean): boolean {
  const shape = shapeOf(a);
  if (shape === Shape.Opaque || shape !== shapeOf(b)) return false;
  if (shape === Shape.Date) return isIdentical((a as Date).getTime(), (b as Date).getTime());
  if (shape === Shape.Record)
    return recordsEqual(a as Fields, b as Fields, descend(depth), seesSymbols);
  if (
    shape !== Shape.Array &&
    (a as Fields)[Symbol.toStringTag] !== (b as Fields)[Symbol.toStringTag]
  ) {
    return false;
  }
  if (shape === Shape.Temporal) return (a as Moment).equals(b);
  return itemsEqual(a as ArrayLike<unknown>, b as ArrayLike<unknown>, descend(depth), seesSymbols);
}

function itemsEqual(
  a: ArrayLike<unknown>,
  b: ArrayLike<unknown>,
  depth: number,
  seesSymbols: boolean,
): boolean {
  if (a.length !== b.length) return false;
  for (let index = 0; index < a.length; index++) {
    if (!valuesEqual(a[index], b[index], depth, seesSymbols)) return false;
  }
  return true;
}

function recordsEqual(a: Fields, b: Fields, depth: number, seesSymbols: boolean): boolean {
  const others = Object.keys(b);
  let count = 0;
  for (const name in a) {
    // biome-ignore lint/suspicious/noPrototypeBuiltins: only this form is free inside `for…in`
    if (!Object.prototype.hasOwnProperty.call(a, name)) continue;
    // Most equal keys were made alike, and list their fields in one order.
    if (name !== others[count++] && !hasField(b, name)) return false;
    if (!valuesEqual(a[name], b[name], depth, seesSymbols)) return false;
  }
  return count === others.length && (!seesSymbols || symbolFieldsEqual(a, b, depth));
}

function symbolFieldsEqual(a: Fields, b: Fields, depth: number): boolean {
  const symbols = symbolsOf(a);
  for (const symbol of symbols) {
    if (!hasField(b, symbol) || !valuesEqual(a[symbol], b[symbol], depth, true)) return false;
  }
  return symbols.length === symbolsOf(b).length;
}

/**
 * Compares arrays, plain objects (in any field order), dates, Temporal values and typed arrays by
 * content, at any depth. Primitives compare as in `Map`, and everything else by identity.
 *
 * A key that is cyclic, or nested more than 100 deep, is a `RangeError`.
 */
export const byValue: KeyStrategy<unknown> = /* @__PURE__ */ withShortCut(
  {
    hash: (key: unknown): number => hashValue(key, 0),
    equals: (a: unknown, b: unknown): boolean => valuesEqual(a, b, 0, true),
  },
  (a, b) => valuesEqual(a, b, 0, hasHashedSymbol),
);

/**
 * A hash of some values, for writing a {@link KeyStrategy}. Values that {@link byValue} finds equal
 * give the same hash. It differs from one process to the next, so do not store it.
 *
 * @param values The parts of a key that its `equals` compares.
 */
export function hashOf(...values: unknown[]): number {
  return values.length === 1 ? hashValue(values[0], 0) : hashItems(values, 0);
}
