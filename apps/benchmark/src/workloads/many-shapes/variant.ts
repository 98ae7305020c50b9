// Loaded twenty times, as "variant.js?0" and so on. Each copy is new code with new shapes of
// object, as the twenty queries of a real program would be.
import { effect } from "@tendril/core";
import * as tendril from "@tendril/hashtable";
import { Emitter } from "@tendril/observer";
import type { Row } from "../live-query/rows.js";
import type { Query } from "../live-query/trials.js";

const { aggregate, HashTable, filter, mapValues, sum } = tendril;
const copy = Number(new URL(import.meta.url).search.slice(1));

class Item {
  readonly id: number;
  readonly group: number;
  readonly active: boolean;
  readonly amount: number;

  constructor(row: Row) {
    this.id = row.id as number;
    this.group = row.group;
    this.active = row.active;
    this.amount = row.amount;
  }
}

type Items = tendril.ReadonlyTable<unknown, Item>;

const keyings: { keyOf(id: number): unknown; keys?: tendril.KeyStrategy<never> }[] = [
  { keyOf: (id) => id },
  { keyOf: (id) => `Item ${id}`, keys: tendril.ignoreCase },
  { keyOf: (id) => ({ shelf: id >> 4, slot: id & 15 }), keys: tendril.byFields("shelf", "slot") },
  { keyOf: (id) => ["item", id], keys: tendril.byValue },
];

const activeOf = (items: Items): Items => filter(items, (item) => item.active);
const totalsOf = (items: Items) =>
  aggregate(items, (item) => item.group, { total: sum((item) => item.amount) });

/** Five roads to the same totals. */
const stacks: ((items: Items) => tendril.ReadonlyTable<number, { total: number }>)[] = [
  (items) => totalsOf(activeOf(items)),
  (items) => totalsOf(tendril.indexBy(activeOf(items), (item) => item.id)),
  (items) => totalsOf(tendril.flatMap(items, (item) => (item.active ? [[item.id, item]] : []))),
  (items) => {
    const groups = tendril.groupBy(activeOf(items), (item) => item.group);
    const summaries = mapValues(groups, (group) =>
      tendril.summarize(group, { total: sum((item) => item.amount) }),
    );
    return mapValues(summaries, (summary) => summary.get());
  },
  (items) => {
    const rates = new HashTable(Array.from(items.values(), (item) => [item.group, 1]));
    const priced = tendril.join(activeOf(items), rates, (item) => item.group);
    return aggregate(priced, ([item]) => item.group, {
      total: sum(([item, rate]) => item.amount * rate),
    });
  },
];

/** The live query, fed by an emitter, under this copy's key strategy and stack of views. */
export const query: Query = (rows, show) => {
  const { keyOf, keys } = keyings[copy % keyings.length];
  const keyOfId = rows.map((row) => keyOf(row.id as number));
  const items = new HashTable(
    rows.map((row) => [keyOfId[row.id as number], new Item(row)]),
    { keys: keys as tendril.KeyStrategy<unknown> | undefined },
  );
  const totals = stacks[copy % stacks.length](items);
  const top = tendril.sortBy(totals, (group) => group.total, { descending: true, limit: 10 });
  effect(() => show(top.toArray().map((group) => group.total)));

  const feed = new Emitter<Record<string, [Item]>>();
  const event = `item ${copy}`;
  feed.on(event, (item) => items.set(keyOfId[item.id], item));
  return (row) => feed.emit(event, new Item(row));
};
