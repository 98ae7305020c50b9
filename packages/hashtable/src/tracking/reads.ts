import { isTracking } from "@tendril/core/internal";
import { Cursor, Part } from "../storage/cursor.js";
import { ABSENT } from "../storage/edit.js";
import { readKey } from "./key-question.js";
import type { Table } from "./table.js";
import { Aspect, readWhole } from "./whole-questions.js";

export function readValue<K, V>(table: Table<K, V>, key: K): V | undefined {
  table.prepare();
  if (!isTracking()) return table.store.get(key);
  const value = readKey(table, key, false);
  return value === ABSENT ? undefined : value;
}

export function readPresence<K, V>(table: Table<K, V>, key: K): boolean {
  table.prepare();
  return isTracking() ? readKey(table, key, true) !== ABSENT : table.store.has(key);
}

export function readSize<K, V>(table: Table<K, V>): number {
  readWhole(table, Aspect.Size);
  return table.store.size;
}

/** An iterator over one part of each entry. The caller says what type that part has. */
export function readAll<K, V, T>(table: Table<K, V>, part: Part): MapIterator<T> {
  readWhole(table, part === Part.Key ? Aspect.Keys : Aspect.Contents);
  table.isBlank = false;
  const cursor = table.sequence.cursor(part);
  const isLive = table.supply !== undefined && table.sequence === table.store;
  return (isLive ? new ViewCursor(table, cursor) : cursor) as unknown as MapIterator<T>;
}

/** Catches the view up at each step, since the loop that reads it may be writing to its source. */
class ViewCursor<K, V> extends Cursor {
  constructor(
    private readonly table: Table<K, V>,
    private readonly inner: Cursor,
  ) {
    super();
  }

  next(): IteratorResult<unknown> {
    this.table.prepare();
    return this.inner.next();
  }
}
