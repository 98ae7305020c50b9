import { Computed, type Explained, Probe, type Question } from "@tendril/core/internal";
import { Follower } from "../engine/follower.js";
import { type ReadonlyTable, sourceTable } from "../tables/readonly-table.js";
import type { Table } from "../tracking/table.js";

/** A row whose callback is throwing. */
export interface FailedRow {
  /** The view that the row is failing in, as error messages name it: `mapValues "parsed"`. */
  readonly view: string;
  /** The row's key in that view's source. */
  readonly key: unknown;
  /** What was thrown. */
  readonly error: unknown;
}

const failuresOf = (topic: Table<unknown, unknown>): Question & Explained => ({
  topic,
  hasChanged: () => true,
});

function listFailures(top: Table<unknown, unknown>): FailedRow[] {
  const found: FailedRow[] = [];
  const views = new Set([top.supply?.view]);
  for (const view of views) {
    if (!(view instanceof Follower)) continue;
    view.pull();
    const { subscriptions, source, subject } = view;
    subscriptions.failureProbe ??= new Probe(failuresOf(view.output));
    subscriptions.failureProbe.track(undefined);
    for (const { slots, failure } of subscriptions.failed?.allValues() ?? [])
      found.push({
        view: subject,
        key: source.space.keyAt(slots.next(0)),
        error: failure?.error,
      });
    for (const table of view.sources()) views.add(table.supply?.view);
  }
  return found;
}

function areSame(a: FailedRow[], b: FailedRow[]): boolean {
  const fields = ["view", "key", "error"] as const;
  return (
    a.length === b.length &&
    a.every((row, index) => fields.every((field) => Object.is(row[field], b[index][field])))
  );
}

/**
 * Says where a view's error comes from: each failing row of the view, and of the views that it is
 * made from. Its readers wake when that list changes, and it never throws a row's error.
 *
 * @param view - Any view or group. A table has no failing rows.
 */
export function failedRows<K, V>(view: ReadonlyTable<K, V>): FailedRow[] {
  const table = sourceTable("failedRows", "view", view) as Table<unknown, unknown>;
  return new Computed(() => listFailures(table), { equals: areSame, subject: "failedRows" }).get();
}
