import { Claiming } from "../engine/claims.js";
import { ownKeys } from "../engine/operator.js";
import { keyingOf } from "../keys/keying.js";
import { eachEntry } from "../tables/entries.js";
import type { ReadonlyTable } from "../tables/readonly-table.js";
import { type KeyedViewOptions, readArguments, type View, ViewFace } from "../tables/view.js";

/**
 * Any number of `[key, value]` entries for each row. Rival claims to a key are settled as in
 * {@link indexBy}. A changed row costs O(its entries).
 *
 * @param source The table or view to read.
 * @param entriesOf Gives the `[key, value]` entries for a row.
 * @param options How to compare the new keys, and a name for error messages.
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
  const output = ownKeys<NewKey, NewValue>(subject, keyingOf(subject, keys));
  return new ViewFace(
    new Claiming<K, V, NewKey, NewValue>(table, output, (value, key) => {
      // Collected here, so that what a generator reads is tracked too.
      const entries: [NewKey, NewValue][] = [];
      eachEntry(subject, entriesOf(value, key), (newKey, newValue) =>
        entries.push([newKey, newValue]),
      );
      return entries;
    }),
  );
}
