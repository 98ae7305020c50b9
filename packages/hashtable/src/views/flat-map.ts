import { eachEntry } from "../entries.js";
import { keyingOf } from "../keys/keying.js";
import type { ReadonlyTable } from "../readonly-table.js";
import { Claims } from "./claims.js";
import { type KeyedViewOptions, readArguments, type View, ViewFace } from "./view.js";

/**
 * Any number of `[key, value]` entries for each row. Rival claims to a key are settled as in
 * {@link indexBy}. A changed row costs O(its entries).
 */
export function flatMap<K, V, NewKey, NewValue>(
  source: ReadonlyTable<K, V>,
  entriesOf: (value: V, key: K) => Iterable<readonly [NewKey, NewValue]>,
  options?: KeyedViewOptions<NoInfer<NewKey>>,
): View<NewKey, NewValue> {
  const { subject, table, keys } = readArguments(
    "flatMap",
    source,
    "entriesOf",
    entriesOf,
    options,
  );
  const traits = { subject, keying: keyingOf(subject, keys), equals: undefined };
  return new ViewFace(
    new Claims<K, V, NewKey, NewValue>(table, traits, (value, key) => {
      // Collected here, so that what a generator reads is tracked too.
      const entries: [NewKey, NewValue][] = [];
      eachEntry(subject, entriesOf(value, key), (newKey, newValue) =>
        entries.push([newKey, newValue]),
      );
      return entries;
    }),
  );
}
