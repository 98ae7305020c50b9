import { mustBe, type NumberRule, POSITIVE } from "@tendril/core/internal";

export { type NumberRule, POSITIVE, readNumber } from "@tendril/core/internal";

const isWhole = (value: number): boolean => Math.floor(value) === value;

// These allow Infinity, which stands for "no limit".
export const COUNT: NumberRule = {
  expected: "zero or a positive integer",
  allows: (value) => isWhole(value) && value >= 0,
};
export const INDEX: NumberRule = { expected: "an integer", allows: isWhole };
export const DURATION: NumberRule = {
  expected: "zero or more milliseconds",
  allows: (value) => value >= 0,
};
export const PRIORITY: NumberRule = {
  expected: "a number",
  allows: (value) => !Number.isNaN(value),
};

export function upTo(most: number): NumberRule {
  return {
    expected: `a positive integer of at most ${most}`,
    allows: (value) => POSITIVE.allows(value) && value <= most,
  };
}

/** The initial items of a queue. Throws a `TypeError` if they are given and not iterable. */
export function readItems<T>(subject: string, items: Iterable<T> | null | undefined): Iterable<T> {
  if (items === undefined || items === null) return [];
  if (typeof items[Symbol.iterator] === "function") return items;
  throw new TypeError(mustBe(subject, "items", "iterable", items));
}
