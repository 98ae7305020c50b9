import type { Table } from "../tracking/table.js";

/** The part of a view that differs from one kind to another: where the rows go. */
export interface Rule<K, Result> {
  /** Whether its output moves a row when the source does. */
  readonly keepsOrder: boolean;
  /**
   * Files what a row's callback gave. If it throws, that is the row's error, and it has changed
   * nothing. Any code of the user's that it calls, it must call untracked, as tables do.
   */
  put?(slot: number, result: Result): void;
  /**
   * Forgets a row that has left the source, and that it may never have been given. An output that
   * shares the source's slots has lost the row already. It does not throw.
   */
  remove?(slot: number, key: K): void;
  /**
   * Makes the rule lazy: no row is run until it asks, and it is told here of each that has changed
   * or only moved. `EVERY_ROW` stands for all of them, as when the view is built.
   */
  touch?(slot: number, hasChanged: boolean): void;
  /** Finishes a refresh. What it throws is the view's error until the next one. */
  settle?(): void;
  /** Every table that shows the view's error. */
  tables(): Pick<Table<unknown, unknown>, "watchers">[];
}

/** Tables other than its source that a view's rows are made from. */
export interface SideInput {
  inputs(): Table<unknown, unknown>[];
  /** Called as a refresh starts, to mark the rows that their changes have made stale. */
  collect?(): void;
  /** Called when a row is no longer followed. */
  forget?(slot: number): void;
  stop(): void;
}
