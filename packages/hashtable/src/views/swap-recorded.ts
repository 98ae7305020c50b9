import { inTransaction, onUndo } from "@tendril/core/internal";
import type { SlotStore } from "../storage/slot-store.js";

/** `swapExact` on a store that a view keeps for itself, which a failed transaction takes back. */
export function swapRecorded<K, V>(
  store: SlotStore<K, V>,
  key: K,
  hash: number,
  value: V | undefined,
  guess?: number,
): V | undefined {
  const previous = store.swapExact(key, hash, value, guess);
  if (inTransaction()) recordUndo(store, key, hash, previous);
  return previous;
}

function recordUndo<K, V>(
  store: SlotStore<K, V>,
  key: K,
  hash: number,
  previous: V | undefined,
): void {
  onUndo(() => store.swapExact(key, hash, previous));
}
