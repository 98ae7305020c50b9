import { describe, mustBe } from "@tendril/core/internal";
import { hashValue, valuesEqual } from "./by-value.js";
import { absorb, SEED } from "./hash.js";
import type { KeyStrategy } from "./keying.js";

/**
 * Compares the named fields of a key as {@link byValue} would, and ignores the rest. It works on
 * class instances too. A misspelled field would tell no keys apart, so it warns once, at the first
 * key that lacks one of the fields altogether.
 *
 * @param fields The names of the fields that tell keys apart.
 * @example
 * ```ts
 * const cells = new HashTable<{ x: number; y: number }, string>(null, { keys: byFields("x", "y") });
 * ```
 * @throws TypeError if no field is named.
 */
export function byFields<F extends PropertyKey>(
  ...fields: F[]
): KeyStrategy<{ [_ in F]?: unknown }> {
  type Key = { [_ in F]?: unknown };
  if (fields.length === 0) throw new TypeError("byFields: name at least one field");
  for (const field of fields) {
    if (!["string", "number", "symbol"].includes(typeof field)) {
      throw new TypeError(mustBe("byFields", "a field", "a string, number or symbol", field));
    }
  }
  // The first two fields are read at places of their own: a read that sees one name is much faster.
  const [first, second] = fields;
  const count = fields.length;
  let hasWarned = false;
  /** Called for a field that is `undefined`, so that other keys pay nothing for the check. */
  const checkMissing = (key: Key): void => {
    const missing = fields.find((field) => !(field in key));
    if (missing === undefined) return;
    hasWarned = true;
    console.warn(
      `byFields: a key has no field ${describe(missing)}. Check the spelling, or if it is optional, set it to undefined`,
    );
  };
  const hashField = (key: Key, value: unknown): number => {
    if (value === undefined && !hasWarned) checkMissing(key);
    return hashValue(value, 1);
  };
  return {
    hash(key: Key): number {
      if (key === null || (typeof key !== "object" && typeof key !== "function")) {
        throw new TypeError(mustBe("byFields", "a key", "an object", key));
      }
      let hash = absorb(SEED, hashField(key, key[first]));
      if (count > 1) hash = absorb(hash, hashField(key, key[second]));
      for (let index = 2; index < count; index++)
        hash = absorb(hash, hashField(key, key[fields[index]]));
      return hash;
    },
    equals(a: Key, b: Key): boolean {
      if (!valuesEqual(a[first], b[first], 1, true)) return false;
      if (count > 1 && !valuesEqual(a[second], b[second], 1, true)) return false;
      for (let index = 2; index < count; index++) {
        if (!valuesEqual(a[fields[index]], b[fields[index]], 1, true)) return false;
      }
      return true;
    },
  };
}
