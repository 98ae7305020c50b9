import { batch, untracked } from "@tendril/core";
import { flush, isTracking, noteWrite, withSavepoint } from "@tendril/core/internal";
import { normalize } from "../keys/hash.js";
import { ABSENT, type Edit, type Maybe } from "../storage/edit.js";
import { MapStore } from "../storage/map-store.js";
import { SlotStore } from "../storage/slot-store.js";
import { trackKey } from "./key-question.js";
import { readValue } from "./reads.js";
import { Table, type Traits } from "./table.js";
import { guardWrite, refreshing } from "./write-guard.js";

/** A table that users write to. */
export function createTable<K, V>(traits: Traits<K, V>): Table<K, V> {
  const { keying, subject } = traits;
  if (keying !== undefined) return new Table(new SlotStore(keying, subject), traits);
  const table = new Table<K, V>(new MapStore(subject), traits);
  table.isBlank = true;
  return table;
}

/** Whether a write can go straight to the store. A strategy could start a watcher half-way. */
function isDirect<K, V>(table: Table<K, V>): boolean {
  return table.isQuiet && refreshing.length === 0 && table.keying === undefined;
}

/** Plans a user's write, or refuses it. */
export function planWrite<K, V>(table: Table<K, V>, key: K, value: Maybe<V>): Edit<K, V> {
  if (refreshing.length > 0) guardWrite(table);
  return table.storeFor(key).plan(key, value);
}

export function writeValue<K, V>(table: Table<K, V>, key: K, value: V): void {
  if (isDirect(table)) {
    table.storeFor(key).set(key, value);
    noteWrite();
  } else {
    table.write(planWrite(table, key, value));
    flush();
  }
}

export function deleteKey<K, V>(table: Table<K, V>, key: K): boolean {
  if (isDirect(table)) {
    noteWrite();
    return table.store.delete(key);
  }
  const edit = planWrite(table, key, ABSENT);
  table.write(edit);
  flush();
  return edit.previous !== ABSENT;
}

/** A transaction for writes alone, which spares a bundle the rest of what `transaction` does. */
export function allOrNothing(write: () => void): void {
  batch(() => withSavepoint(write));
}

export function deleteAll<K, V>(table: Table<K, V>): void {
  // Clearing calls no strategy, so any quiet table can go straight to its store.
  if (table.isQuiet && refreshing.length === 0) {
    table.store.clear();
    noteWrite();
  } else {
    guardWrite(table);
    table.store.scan((key, hash) => table.mirror(key, hash, ABSENT));
    flush();
  }
}

/** A key's value, made by `create` if it has none. It subscribes to what the key ends up with. */
export function getOrInsert<K, V>(table: Table<K, V>, key: K, create: (key: K) => V): V {
  const known = isTracking() ? undefined : table.store.get(key);
  if (known !== undefined) return known;
  return batch(() => {
    try {
      if (!table.store.has(key)) return insertCreated(table, key, create);
    } catch (error) {
      // The reader must still learn when something else gives the key a value.
      if (isTracking()) readValue(table, key);
      throw error;
    }
    return readValue(table, key) as V;
  });
}

/** It does not look the key up after the write: if the strategy threw then, the write would stand. */
function insertCreated<K, V>(table: Table<K, V>, given: K, create: (key: K) => V): V {
  const created = untracked(() => create(normalize(given)));
  const edit = planWrite(table, given, created);
  table.write(edit);
  const value = table.store.planExact(edit.key, edit.hash, ABSENT).previous;
  if (isTracking()) trackKey(table, edit.key, edit.hash, value, false);
  return value as V;
}
