import { mustBe } from "@tendril/core/internal";
import { hashString } from "./hash.js";
import type { KeyStrategy } from "./keying.js";

function fold(key: string): string {
  if (typeof key !== "string") throw new TypeError(mustBe("ignoreCase", "a key", "a string", key));
  if (!/[^ -~]/.test(key)) return key.toUpperCase();
  // Down and then up, so that ẞ, ß and ss meet, and so do the two lower-case sigmas. The dotless ı
  // stays as it is: Unicode's case folding keeps it apart from i.
  return key
    .normalize("NFD")
    .toLowerCase()
    .replace(/[^ı]+/g, (run) => run.toUpperCase())
    .normalize("NFD");
}

/**
 * Compares strings whatever their letter case or Unicode composition, and in every locale alike:
 * `ÉCOLE` is `école`, and `STRASSE` is `straße`. A key that is not a string is a `TypeError`.
 */
export const ignoreCase: KeyStrategy<string> = {
  hash: (key: string): number => hashString(fold(key)),
  equals: (a: string, b: string): boolean => fold(a) === fold(b),
};
