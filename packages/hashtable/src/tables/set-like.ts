import { mustBe } from "@tendril/core/internal";

/** What set algebra takes: a `Set`, a `Map`, a `HashSet`, a table, or anything with these three. */
export interface SetLike<T> {
  /** The number of members. */
  readonly size: number;
  /**
   * Whether a value is a member.
   *
   * @param value The value to look for.
   */
  has(value: T): boolean;
  /** The members. */
  keys(): Iterator<T>;
}

/** A set-like that has been checked, and whose members can be looped over. */
export interface Operand<T> {
  readonly size: number;
  has(value: T): boolean;
  keys(): Iterable<T>;
}

/** Checks a set-like as ECMAScript's set methods do: each member once, before the next is read. */
export function operandOf<T>(subject: string, other: SetLike<T>): Operand<T> {
  const refuse = (): never => {
    throw new TypeError(mustBe(subject, "other", "a set-like, with size, has and keys", other));
  };
  const given: unknown = Object(other) === other ? other.size : refuse();
  if (typeof given === "bigint" || typeof given === "symbol") refuse();
  // Not through `Number`, which would let in an object that converts to a bigint.
  const size = Math.trunc(given as number);
  if (Number.isNaN(size)) refuse();
  if (size < 0) throw new RangeError(mustBe(subject, "other's size", "0 or more", size));
  const { has } = other;
  if (typeof has !== "function") refuse();
  const { keys } = other;
  if (typeof keys !== "function") refuse();
  return {
    size,
    has: (value: T): boolean => has.call(other, value),
    keys: (): Iterable<T> => iterableOf(subject, keys.call(other)),
  };
}

/** Lets a loop run over a bare iterator. Its `next` is read once, now, and not as the loop starts. */
function iterableOf<T>(subject: string, iterator: Iterator<T>): Iterable<T> {
  const next = iterator?.next;
  if (typeof next !== "function") {
    throw new TypeError(mustBe(subject, "the result of other's keys", "an iterator", iterator));
  }
  const steps: Iterator<T> = {
    next: () => next.call(iterator),
    return: () => (iterator.return ? iterator.return() : { done: true, value: undefined }),
  };
  return { [Symbol.iterator]: () => steps };
}
