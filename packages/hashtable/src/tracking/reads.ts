import { isTracking } from "@tendril/core/internal";
import { ABSENT } from "../storage/absent.js";
import type { Space } from "../storage/space.js";
import { Part } from "./cursor.js";
import { readKey } from "./key-question.js";
import { SnapshotCursor } from "./snapshot-cursor.js";
import type { Table } from "./table.js";
import { TableCursor } from "./table-cursor.js";
import { ViewCursor } from "./view-cursor.js";
import { Aspect, readWhole } from "./whole-questions.js";

export function readValue<K, V>(table: Table<K, V>, key: K): V | undefined {
  table.prepare();
  if (!isTracking()) return peekValue(table, key);
  const value = readKey(table, key, false);
  return value === ABSENT ? undefined : value;
}

/** A key's value, without subscribing or catching up. */
export function peekValue<K, V>(table: Table<K, V>, key: K): V | undefined {
  const slot = table.find(key);
  return slot < 0 ? undefined : table.values.get(slot);
}

export function readPresence<K, V>(table: Table<K, V>, key: K): boolean {
  table.prepare();
  return isTracking() ? readKey(table, key, true) !== ABSENT : table.find(key) >= 0;
}

export function readSize<K, V>(table: Table<K, V>): number {
  readWhole(table, Aspect.Size);
  return table.members.size;
}

/** An iterator over one part of each entry. The caller says what type that part has. */
export function readAll<K, V, T>(table: Table<K, V>, part: Part): MapIterator<T> {
  readWhole(table, part === Part.Key ? Aspect.Keys : Aspect.Contents);
  const cursor =
    table.supply === undefined
      ? new TableCursor(table.space as Space<unknown, unknown>, part)
      : new (table.isSorted ? SnapshotCursor : ViewCursor)(table, part);
  return cursor as unknown as MapIterator<T>;
}
