import { hashIdentity, isIdentical } from "./hash.js";
import type { KeyStrategy } from "./keying.js";

/**
 * Compares keys as `Map` does, which is also the default. Give it to a view whose keys are dates or
 * arrays to say that two with the same contents are meant to be two keys, and it will not warn.
 */
export const byIdentity: KeyStrategy<unknown> = { hash: hashIdentity, equals: isIdentical };
