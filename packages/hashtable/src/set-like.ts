import { mustBe } from "@tendril/core/internal";

/** What set algebra takes: a `Set`, a `Map`, a `HashSet`, a table, or anything with these three. */
export interface SetLike<T> {
  /** The number of members. */
  readonly size: number;
  /** Whether a value is a member. */
  has(value: T): boolean;
  /** The members. */
  keys(): Iterator<T>;
}

/** A set-like that has been checked, and whose members can be looped over. */
export interface Operand<T> extends Iterable<T> {
  readonly size: number;
  has(value: T): boolean;
}

/** Checks a set-like as ECMAScript's set methods do, reading each of its three members once. */
export function operandOf<T>(subject: string, other: SetLike<T>): Operand<T> {
  const { size: given, has, keys }: Partial<SetLike<T>> = other ?? {};
  const size = typeof given === "bigint" ? Number.NaN : Math.trunc(Number(given));
  if (Number.isNaN(size) || typeof has !== "function" || typeof keys !== "function") {
    throw new TypeError(mustBe(subject, "other", "a set-like, with size, has and keys", other));
  }
  if (size < 0) throw new RangeError(mustBe(subject, "other's size", "0 or more", size));
  return {
    size,
    has: (value: T): boolean => has.call(other, value),
    [Symbol.iterator]: (): Iterator<T> => keys.call(other),
  };
}
