import { batch, untracked } from "@tendril/core";
import { flush, isTracking, withSavepoint } from "@tendril/core/internal";
import { normalize } from "../keys/hash.js";
import type { Keying } from "../keys/keying.js";
import { ABSENT } from "../storage/absent.js";
import { Space } from "../storage/space.js";
import { readSlot } from "./key-question.js";
import { peekValue, readValue } from "./reads.js";
import { type Equals, Table } from "./table.js";
import { guardWrite, refreshing } from "./write-guard.js";

/** A table that users write to. */
export function createTable<K, V>(
  subject: string,
  keying?: Keying<K>,
  equals?: Equals<V>,
): Table<K, V> {
  return new Table(subject, equals, new Space<K, V>(keying, subject));
}

/** Sets a key of a table that is still being made: nobody watches it, and no transaction empties it. */
export function loadValue<K, V>(space: Space<K, unknown>, key: K, value: V): void {
  const hash = space.hash(key);
  const slot = space.find(key, hash);
  if (slot < 0) space.append(key, hash, value);
  else space.values.set(slot, value);
}

/** Sets a key without flushing, and gives its slot. */
function store<K, V>(table: Table<K, V>, key: K, value: V): number {
  if (refreshing.length > 0) guardWrite(table);
  const hash = table.space.hash(key);
  const slot = table.space.find(key, hash);
  if (slot < 0) return table.insert(key, hash, value);
  table.write(slot, value);
  return slot;
}

export function writeValue<K, V>(table: Table<K, V>, key: K, value: V): void {
  store(table, key, value);
  flush();
}

export function deleteKey<K, V>(table: Table<K, V>, key: K): boolean {
  if (refreshing.length > 0) guardWrite(table);
  const slot = table.space.find(key);
  if (slot < 0) return false;
  table.change(slot, table.values.get(slot), ABSENT);
  flush();
  return true;
}

/** A transaction for writes alone, which spares a bundle the rest of what `transaction` does. */
export function allOrNothing(write: () => void): void {
  batch(() => withSavepoint(write));
}

export function deleteAll<K, V>(table: Table<K, V>): void {
  guardWrite(table);
  for (let slot = table.members.next(0); slot >= 0; slot = table.members.next(0))
    table.change(slot, table.values.get(slot), ABSENT);
  flush();
}

/** A key's value, made by `create` if it has none. It subscribes to what the key ends up with. */
export function getOrInsert<K, V>(table: Table<K, V>, key: K, create: (key: K) => V): V {
  const known = isTracking() ? undefined : peekValue(table, key);
  if (known !== undefined) return known;
  return batch(() => {
    try {
      if (table.find(key) < 0) return insertCreated(table, key, create);
    } catch (error) {
      // The reader must still learn when something else gives the key a value.
      if (isTracking()) readValue(table, key);
      throw error;
    }
    return readValue(table, key) as V;
  });
}

/** It does not look the key up after the write: if the strategy threw then, the write would stand. */
function insertCreated<K, V>(table: Table<K, V>, key: K, create: (key: K) => V): V {
  const created = untracked(() => create(normalize(key)));
  const slot = store(table, key, created);
  if (isTracking()) readSlot(table, slot, key, table.space.hashAt(slot), false);
  return table.values.get(slot);
}
