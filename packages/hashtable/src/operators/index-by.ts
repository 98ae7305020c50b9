import { Claiming } from "../engine/claims.js";
import { ownKeys } from "../engine/operator.js";
import { keyingOf } from "../keys/keying.js";
import type { ReadonlyTable } from "../tables/readonly-table.js";
import { type KeyedViewOptions, readArguments, type View, ViewFace } from "../tables/view.js";

/**
 * The same values, under new keys. When several rows claim a key, the last to claim it shows, and
 * when that one leaves, the one before it shows again. A changed row costs O(1).
 *
 * @param source The table or view to index.
 * @param keyOf Gives a row's new key.
 * @param options How to compare the new keys, and a name for error messages.
 */
export function indexBy<K, V, NewKey>(
  source: ReadonlyTable<K, V>,
  keyOf: (value: V, key: K) => NewKey,
  options?: KeyedViewOptions<NoInfer<NewKey>>,
): View<NewKey, V> {
  const { subject, table, keys } = readArguments("indexBy", source, "keyOf", keyOf, options);
  const output = ownKeys(subject, keyingOf(subject, keys), table.equals);
  return new ViewFace(
    new Claiming<K, V, NewKey, V>(table, output, (value, key) => [[keyOf(value, key), value]]),
  );
}
