import type { Probe } from "@tendril/core/internal";
import { Column } from "../storage/column.js";
import type { HoldsSlots, Renumbering } from "../storage/renumbering.js";
import { SlotList } from "../storage/slot-list.js";
import type { Trail } from "../storage/trail.js";
import { undoWith } from "./undo.js";

export type Comparator = (a: unknown, b: unknown) => number;

/** What decides where a row goes. */
export interface Place {
  readonly sortKey: unknown;
  /** Decides between equal sort keys: the lower comes first. */
  readonly arrival: number;
}

/** One state of a sorted row. A row that changes gets a new one, with the same `arrival`. */
export interface SortedRow extends Place {
  readonly key: unknown;
  readonly value: unknown;
}

/** How a sequence is sorted. */
export interface Sorting {
  /** Orders sort keys, direction included. */
  readonly compare: Comparator;
  readonly isDescending: boolean;
  readonly isNatural: boolean;
}

/** A row that went and one that came in its place. With no slot, the sorting or the slots changed. */
export type Exchange = readonly [left?: SortedRow, came?: SortedRow, slot?: number];

/** A list of slots whose changes a failed transaction takes back, and iterators can follow. */
export class Sequence implements HoldsSlots {
  readonly list = new SlotList();
  /** These two are set if it is sorted. */
  sorting: Sorting | undefined;
  readonly rows = new Column<SortedRow>();
  /** How many times a row has come or gone. No other has moved by more places than that. */
  shifts = 0;
  /** Made for the first iterator that needs it. */
  exchanges: Trail<Exchange> | undefined;
  /** For those who read sort keys, which can change though no row changes or moves. */
  keysProbe: Probe | undefined;

  insert(index: number, slot: number): void {
    this.list.insert(index, slot);
    this.shifts++;
    undoWith(this, this.remove, slot);
  }

  /** Takes a slot out, if it is there. */
  remove(slot: number): void {
    const index = this.list.indexOf(slot);
    if (index < 0) return;
    this.list.removeAt(index);
    this.shifts++;
    undoWith(this, this.insert, index, slot);
  }

  load(slots: number[]): void {
    const previous = this.list.slice();
    undoWith(this, this.load, previous);
    // A row that is dropped from the list without changing is still part of older snapshots.
    for (const slot of previous) this.exchanges?.add([this.rows.get(slot)]);
    this.shifts += previous.length;
    this.list.load(slots);
  }

  setRow(slot: number, row: SortedRow | undefined): void {
    const previous = this.rows.get(slot);
    this.rows.set(slot, row);
    this.exchanges?.add([previous, row, slot]);
    this.keysProbe?.notify();
    undoWith(this, this.setRow, slot, previous);
  }

  setSorting(sorting: Sorting | undefined): void {
    undoWith(this, this.setSorting, this.sorting);
    this.sorting = sorting;
    this.exchanges?.add([]);
    this.keysProbe?.notify();
  }

  renumber(moved: Renumbering): void {
    this.list.renumber(moved);
    this.rows.renumber(moved);
    this.exchanges?.add([]);
  }
}

/** Orders rows by their sort keys, and ties by arrival. */
export function compareRows({ compare }: Sorting, a: Place, b: Place): number {
  return compare(a.sortKey, b.sortKey) || a.arrival - b.arrival;
}
