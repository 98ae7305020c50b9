import { mustBe } from "@tendril/core/internal";

/** Throws a `TypeError` unless `value` is iterable. */
export function requireIterable(subject: string, what: string, value: unknown): void {
  if (typeof (value as Iterable<unknown> | null | undefined)?.[Symbol.iterator] !== "function") {
    throw new TypeError(mustBe(subject, what, "iterable", value));
  }
}

/** Visits `[key, value]` pairs that came from a user, and refuses anything else as `Map` does. */
export function eachEntry<K, V>(
  subject: string,
  entries: Iterable<readonly [K, V]>,
  visit: (key: K, value: V) => void,
): void {
  requireIterable(subject, "entries", entries);
  for (const entry of entries) {
    if ((typeof entry !== "object" || entry === null) && typeof entry !== "function") {
      throw new TypeError(mustBe(subject, "an entry", "a [key, value] pair", entry));
    }
    visit(entry[0], entry[1]);
  }
}
