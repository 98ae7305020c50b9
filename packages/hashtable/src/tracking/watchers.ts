import type { Maybe } from "../storage/absent.js";
import { Dictionary } from "../storage/dictionary.js";
import type { Renumbering } from "../storage/renumbering.js";
import type { SlotSet } from "../storage/slot-set.js";
import type { ChangeLog } from "./change-log.js";
import type { Table } from "./table.js";

/** In place of a previous value: the row has only moved in the table's order. */
export const MOVED: unique symbol = /* @__PURE__ */ Symbol("moved");
/** In place of the slot of a row that has moved: any of them may have. */
export const EVERY_ROW = -1;

export type Previous<V> = Maybe<V> | typeof MOVED;

/** Something that is told of a table's changes. Its methods run no user code, and never throw. */
export interface Watcher<K, V> {
  /** The first watcher's `previous` is the last, so that one pointer holds a whole list. */
  previous: Watcher<K, V> | undefined;
  next: Watcher<K, V> | undefined;
  /** A row went from `previous` to `value`, by a write or by the undoing of the newest one. */
  hear(slot: number, previous: Previous<V>, value: Maybe<V>, key: K, isUndo: boolean): void;
  /** The view that fills the table has failed, failed differently, or been mended. */
  hearFailure(): void;
  /** A table that it fills, if that has the same slots. */
  readonly heir?: Table<K, unknown> | undefined;
  readonly log?: ChangeLog<K, V>;
  /** Adds the slots that it still needs, though their rows may have gone. */
  pin?(kept: SlotSet): void;
  /** Renumbers what it keeps besides its log. */
  renumber?(moved: Renumbering): void;
}

type List<K, V> = Watcher<K, V> | undefined;

function append<K, V>(first: List<K, V>, watcher: Watcher<K, V>): Watcher<K, V> {
  const last = first?.previous;
  watcher.previous = last ?? watcher;
  if (!first || !last) return watcher;
  last.next = first.previous = watcher;
  return first;
}

function without<K, V>(first: List<K, V>, watcher: Watcher<K, V>): List<K, V> {
  const { previous, next } = watcher;
  ((next ?? first) as Watcher<K, V>).previous = previous;
  // Afterwards, since a watcher that was alone has just been given itself.
  watcher.previous = watcher.next = undefined;
  if (watcher === first) return next;
  (previous as Watcher<K, V>).next = next;
  return first;
}

/** The watchers of one table: those of all its rows, and those of one key, by its address. */
export class Watchers<K, V> {
  ofAll: List<K, V>;
  byAddress: Dictionary<unknown, Watcher<K, V>> | undefined;

  add(watcher: Watcher<K, V>): void {
    this.ofAll = append(this.ofAll, watcher);
  }

  remove(watcher: Watcher<K, V>): void {
    this.ofAll = without(this.ofAll, watcher);
  }

  addAt(address: unknown, watcher: Watcher<K, V>): void {
    this.byAddress ??= new Dictionary();
    this.byAddress.swap(address, append(this.byAddress.get(address), watcher));
  }

  removeAt(address: unknown, watcher: Watcher<K, V>): void {
    this.byAddress?.swap(address, without(this.byAddress.get(address), watcher));
    if (this.byAddress?.live.size === 0) this.byAddress = undefined;
  }

  announceFailure(): void {
    for (const first of [this.ofAll, ...(this.byAddress?.allValues() ?? [])])
      for (let watcher = first; watcher; watcher = watcher.next) watcher.hearFailure();
  }
}
