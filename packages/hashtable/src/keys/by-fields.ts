import { mustBe } from "@tendril/core/internal";
import { hashValue, valuesEqual } from "./by-value.js";
import { absorb, SEED } from "./hash.js";
import type { KeyStrategy } from "./keying.js";

/**
 * Compares the named fields of a key as {@link byValue} would, and ignores the rest. It works on
 * class instances too.
 *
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
  return {
    hash(key: Key): number {
      if (key === null || (typeof key !== "object" && typeof key !== "function")) {
        throw new TypeError(mustBe("byFields", "a key", "an object", key));
      }
      let hash = absorb(SEED, hashValue(key[first], 1));
      if (count > 1) hash = absorb(hash, hashValue(key[second], 1));
      for (let index = 2; index < count; index++)
        hash = absorb(hash, hashValue(key[fields[index]], 1));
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
