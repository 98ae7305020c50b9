import { onUndo } from "@tendril/core/internal";
import { ABSENT } from "../storage/absent.js";
import type { Column } from "../storage/column.js";
import { Space } from "../storage/space.js";
import { Entry } from "../tracking/change-log.js";
import { slotsInUse, watchersBelow } from "../tracking/compaction.js";
import { Order } from "../tracking/order.js";
import { Sequence } from "../tracking/sequence.js";
import type { Table } from "../tracking/table.js";
import { MOVED } from "../tracking/watchers.js";
import type { Feed } from "./feed.js";

/** The tables that have been copied out, and so will never change. */
const copies = /* @__PURE__ */ new WeakSet<object>();

/**
 * Gives a view that is stopping its own copy of all that it shares with its source: keys, values and
 * order. The slots stay the same, so the views below it need only be pointed at the copies.
 *
 * @param feeds - Its own feed and those above it, nearest first. After a rollback they may hold
 * changes that it has not seen, and then only they know what it last showed.
 */
export function copyOut<K, V, Above>(table: Table<K, V>, feeds: Feed<K, Above>[]): void {
  const { space, values, order, members } = table;
  const { table: source, entries } = feeds[0].log;
  onUndo(() => copies.delete(table));
  copies.add(table);
  // It holds no more than its own rows if it goes on sharing, so a stack of views needs only one copy.
  if (copies.has(source) && entries.length === 0 && source.members.size === members.size) return;

  const copy = new Space<K, unknown>(space.keying, space.subject);
  const shown = table.isBorrower ? (copy.values as Column<V>) : values;
  // The keys and values that have changed above it since it last caught up, as they were.
  const [lostKeys, oldValues] = [new Map(), new Map()];
  for (const { log } of feeds.reverse()) {
    const net = log.net();
    for (let at = 0; at < net.length; at += Entry.Size) {
      const previous = net[at + Entry.Previous];
      if (previous === ABSENT || previous === MOVED) continue;
      lostKeys.set(net[at], net[at + Entry.Key]);
      if ((log.table.values as unknown) === values) oldValues.set(net[at], previous);
    }
  }
  for (const slot of slotsInUse(table, watchersBelow(table)).toArray()) {
    const key = lostKeys.has(slot) ? lostKeys.get(slot) : space.keyAt(slot);
    const value = oldValues.has(slot) ? oldValues.get(slot) : values.get(slot);
    copy.fill(slot, key as K, space.hashAt(slot), value);
    if (!members.has(slot)) copy.remove(slot);
  }
  copy.length = space.length;

  const ownOrder =
    table.isSorted && order?.base instanceof Sequence ? order : order && copyOrder(table, order);
  repoint(table, copy, shown, ownOrder);
}

/** Points a table, and the views that share with it, at other parts. An undo finds newer views too. */
function repoint<K, V>(
  table: Table<K, V>,
  newSpace: Space<K, unknown>,
  newValues: Column<V>,
  newOrder: Order | undefined,
): void {
  const { space, values, order } = table;
  for (const heir of [table, ...watchersBelow(table).map((watcher) => watcher.heir)]) {
    if (heir?.space !== space) continue;
    heir.space = newSpace;
    if (heir.values === values) heir.values = newValues;
    if (heir.order === order) heir.order = newOrder;
    else if (order && heir.order?.base === order) heir.order.base = newOrder as Order;
  }
  onUndo(() => repoint(table, space, values, order));
}

function copyOrder<K, V>(table: Table<K, V>, order: Order): Order {
  const { sequence } = order.locate();
  const copy = new Sequence();
  // A view that is behind its source may have rows that the source's order has lost. They go last.
  const slots = [...new Set([...table.slots(), ...table.members.toArray()])];
  copy.list.load(slots);
  if (table.isSorted && slots.every((slot) => sequence.rows.get(slot) !== undefined)) {
    copy.sorting = sequence.sorting;
    for (const slot of slots) copy.rows.set(slot, sequence.rows.get(slot));
  }
  return new Order(copy, order.isIndex);
}
