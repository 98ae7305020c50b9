import { HashTable, type KeyStrategy } from "@tendril/hashtable";
import { fromText, toText } from "../encoding/text.js";

export type Strategy = KeyStrategy<unknown> | undefined;

export type KeyedMap<V> = Map<unknown, V> | HashTable<unknown, V>;

/** A map that tells keys apart as a source does. */
export function keyedMap<V>(strategy: Strategy): KeyedMap<V> {
  return strategy === undefined ? new Map() : new HashTable<unknown, V>(null, { keys: strategy });
}

/** @throws TypeError if the key cannot be stored, or its source would not find it once loaded. */
export function keyToText(key: unknown, strategy: Strategy): string {
  const text = toText(key, "key");
  if (isObject(key)) requireEqual(key, fromText(text), strategy);
  return text;
}

/** @throws If the text is damaged, or the source could never find the key. */
export function keyFromText(text: string, strategy: Strategy): unknown {
  const key = fromText(text);
  if (strategy === undefined && isObject(key)) throw byIdentity();
  return key;
}

function requireEqual(key: unknown, copy: unknown, strategy: Strategy): void {
  if (strategy === undefined) throw byIdentity();
  if (!Object.is(strategy.hash(key), strategy.hash(copy)) || !strategy.equals(key, copy)) {
    throw byIdentity();
  }
}

function byIdentity(): TypeError {
  return new TypeError(
    "key is compared by identity, so it could not be found once loaded. Use a key strategy that compares its contents, such as byValue",
  );
}

function isObject(key: unknown): boolean {
  return typeof key === "object" && key !== null;
}
