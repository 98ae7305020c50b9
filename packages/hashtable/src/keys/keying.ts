import { untracked } from "@tendril/core";
import { isTracking, mustBe } from "@tendril/core/internal";
import { hashNumber } from "./hash.js";

/**
 * How a table tells keys apart. Keys that are equal must have the same hash, and a key must not be
 * mutated while it is in a table. Both functions are called as methods, untracked.
 */
export interface KeyStrategy<K> {
  /** Any number. The table mixes it, so it need not be well spread, only seldom shared. */
  hash: (key: K) => number;
  /** Whether two keys with the same hash are the same key. */
  equals: (a: K, b: K) => boolean;
}

const shortCuts = /* @__PURE__ */ new WeakMap<object, KeyStrategy<never>["equals"]>();

/** Gives a built-in strategy a quicker `equals`, which is right only for keys that it has hashed. */
export function withShortCut<K>(
  strategy: KeyStrategy<K>,
  equals: KeyStrategy<K>["equals"],
): KeyStrategy<K> {
  shortCuts.set(strategy, equals);
  return strategy;
}

/** A user's strategy, made safe for a store: checked, mixed, and subscribing nothing. */
export class Keying<K> {
  private readonly judge: Pick<KeyStrategy<K>, "equals">;

  constructor(
    readonly strategy: KeyStrategy<K>,
    readonly subject: string,
  ) {
    const equals = shortCuts.get(strategy) as KeyStrategy<K>["equals"] | undefined;
    this.judge = equals === undefined ? strategy : { equals };
  }

  hash(key: K): number {
    const hash = isTracking()
      ? callUntracked(this.strategy, this.strategy.hash, key)
      : this.strategy.hash(key);
    if (typeof hash !== "number") {
      throw new TypeError(mustBe(this.subject, "a key's hash", "a number", hash));
    }
    return hashNumber(hash);
  }

  equals(a: K, b: K): boolean {
    const { judge } = this;
    return isTracking() ? callUntracked(judge, judge.equals, a, b) : judge.equals(a, b);
  }
}

// Apart, because a function that makes a closure allocates its context at every call.
export function callUntracked<Args extends unknown[], T>(
  self: unknown,
  method: (...args: Args) => T,
  ...args: Args
): T {
  return untracked(() => method.apply(self, args));
}

/** Checks a `keys` option. With none, keys compare as in `Map`. */
export function keyingOf<K>(
  subject: string,
  keys: KeyStrategy<K> | undefined,
): Keying<K> | undefined {
  if (keys === undefined) return undefined;
  if (typeof keys?.hash !== "function" || typeof keys.equals !== "function") {
    throw new TypeError(mustBe(subject, "keys", "an object with hash and equals functions", keys));
  }
  return new Keying(keys, subject);
}
