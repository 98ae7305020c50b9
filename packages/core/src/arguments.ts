const LONGEST_QUOTE = 60;

/** How a message names a structure: `Queue`, or `Queue "jobs"`. */
export function label(kind: string, name: string | undefined): string {
  return name === undefined ? kind : `${kind} "${name}"`;
}

/** A short account of a value, for a message. It calls none of the value's methods. */
export function describe(value: unknown): string {
  switch (typeof value) {
    case "string":
      return JSON.stringify(
        value.length > LONGEST_QUOTE ? `${value.slice(0, LONGEST_QUOTE)}…` : value,
      );
    case "bigint":
      return `${value}n`;
    case "function":
      return "a function";
    case "object":
      return value === null ? "null" : Array.isArray(value) ? "an array" : "an object";
    default:
      return String(value);
  }
}

/** The message for a bad argument: `Queue "jobs": capacity must be a positive integer, got 0`. */
export function mustBe(subject: string, what: string, expected: string, value: unknown): string {
  return `${subject}: ${what} must be ${expected}, got ${describe(value)}`;
}

/** Throws a `TypeError` unless `value` is a function. */
export function requireFunction(subject: string, what: string, value: unknown): void {
  if (typeof value !== "function") throw new TypeError(mustBe(subject, what, "a function", value));
}

/** The numbers that an argument may be, and how a message describes them. */
export interface NumberRule {
  readonly expected: string;
  allows(value: number): boolean;
}

/** It allows `Infinity`, which stands for "no limit". */
export const POSITIVE: NumberRule = {
  expected: "a positive integer",
  allows: (value) => Math.floor(value) === value && value > 0,
};

/** The same rule, in words that say that there need be no limit. */
export const POSITIVE_OR_INFINITY: NumberRule = {
  expected: "a positive integer or Infinity",
  allows: (value) => POSITIVE.allows(value),
};

/** Returns `value`. Throws a `TypeError` if it is no number, a `RangeError` if it breaks the rule. */
export function readNumber(
  subject: string,
  what: string,
  value: unknown,
  rule: NumberRule,
): number {
  if (typeof value === "number" && rule.allows(value)) return value;
  const message = mustBe(subject, what, rule.expected, value);
  throw typeof value === "number" ? new RangeError(message) : new TypeError(message);
}

/** The options that were given, or none. Throws a `TypeError` for a non-object, or a bad `name`. */
export function readOptions<T extends object>(kind: string, options: T | undefined): Partial<T> {
  if (options === undefined) return {};
  if (typeof options !== "object" || options === null) {
    throw new TypeError(mustBe(kind, "options", "an object", options));
  }
  const { name } = options as { name?: unknown };
  if (name !== undefined && typeof name !== "string") {
    throw new TypeError(mustBe(kind, "name", "a string", name));
  }
  return options;
}

/** Whether a value is a promise, or acts as one. */
export function isThenable(value: unknown): value is PromiseLike<unknown> {
  return typeof (value as PromiseLike<unknown> | null | undefined)?.then === "function";
}
