import type { Places } from "@tendril/core/internal";
import { ABSENT } from "../storage/absent.js";
import type { Table } from "./table.js";
import { guardWrite } from "./write-guard.js";

/** A row with its key as the table spells it, or `undefined` for a key that is absent. */
type State<K, V> = readonly [key: K, value: V] | undefined;

/** A table's keys, as the places of an `UndoStack`. A step outlives compactions, so it holds no slot. */
export function placesOf<K, V>(table: Table<K, V>): Places<K, State<K, V>> {
  const { space, values, keying } = table;
  return {
    keying,
    stateOf(key) {
      const slot = space.find(key);
      return slot < 0 ? undefined : [space.keyAt(slot), values.get(slot)];
    },
    isSame: (a, b) => (a && b ? Object.is(a[1], b[1]) || table.areEqual(a[1], b[1]) : a === b),
    restore(key, row) {
      guardWrite(table);
      const slot = space.find(key);
      // A key that is spelled otherwise now has to leave, and come back.
      if (slot >= 0 && !(row && Object.is(row[0], space.keyAt(slot)))) table.write(slot, ABSENT);
      if (row) table.mirror(row[0], space.hash(row[0]), row[1]);
    },
  };
}
