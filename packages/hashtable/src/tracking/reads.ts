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
  const aspect = part === Part.Key ? Aspect.Keys : Aspect.Contents;
  readWhole(table, aspect);
  table.isBlank = false;
  const cursor = table.sequence.cursor(part);
  const isLive = table.supply !== undefined && table.sequence === table.store;
  return (isLive ? new ViewCursor(table, aspect, cursor) : cursor) as unknown as MapIterator<T>;
}

/** Catches the view up at each step, since the loop that reads it may be writing to its source. */
class ViewCursor<K, V> extends Cursor {
  private version: number;

  constructor(
    private readonly table: Table<K, V>,
    private readonly aspect: Aspect,
    private readonly inner: Cursor,
  ) {
    super();
    this.version = table.version;
  }

  next(): IteratorResult<unknown> {
    const { table } = this;
    table.prepare();
    if (table.version !== this.version) {
      // Its reader now sees a second state. A return to the first must not count as no change.
      this.version = table.version;
      readWhole(table, this.aspect);
    }
    return this.inner.next();
  }
}
