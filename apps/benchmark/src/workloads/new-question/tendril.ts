import { effect, scope, signal } from "@tendril/core";
import {
  aggregate,
  count,
  filter,
  HashTable,
  join,
  type ReadonlyTable,
  type SortedView,
  sortBy,
} from "@tendril/hashtable";
import { tableOf } from "../live-query/contenders/tendril.js";
import { type Flight, makeRoutes, type Route } from "./flights.js";
import type { Opened, Question, Slider } from "./trials.js";

export const lateByHour: Slider = (flights, initial) => {
  const threshold = signal(initial);
  const late = filter(tableOf(flights), (flight) => flight.delay >= threshold.get());
  const hours = aggregate(late, (flight) => flight.hour, { flights: count() });
  let shown: number[];
  effect(() => {
    shown = Array.from({ length: 24 }, (_, hour) => hours.get(hour)?.flights ?? 0);
  });
  return (value) => {
    threshold.set(value);
    return shown;
  };
};

/** An effect shows all of a view's rows, in order. */
function listed<Item>(build: () => SortedView<Flight["id"], Item>): Opened<Item> {
  let shown: readonly Item[];
  const close = scope(() => {
    const view = build();
    effect(() => {
      shown = view.toArray();
    });
  });
  return { items: () => shown, close };
}

/** An effect shows how many rows a view has. */
function counted<Item>(build: () => ReadonlyTable<Flight["id"], Item>): Opened<Item> {
  let view: ReadonlyTable<Flight["id"], Item>;
  let shown = 0;
  const close = scope(() => {
    view = build();
    effect(() => {
      shown = view.size;
    });
  });
  function items(): Item[] {
    const values = [...view.values()];
    if (values.length !== shown) throw new Error(`Showed ${shown} of ${values.length} rows`);
    return values;
  }
  return { items, close };
}

export const late: Question<Flight> = (flights) => {
  const table = tableOf(flights);
  const threshold = signal(0);
  return () => counted(() => filter(table, (flight) => flight.delay >= threshold.get()));
};

export const sorted: Question<Flight> = (flights) => {
  const table = tableOf(flights);
  return () => listed(() => sortBy(table, (flight) => flight.delay));
};

export const topFifty: Question<Flight> = (flights) => {
  const table = tableOf(flights);
  return () =>
    listed(() => sortBy(table, (flight) => flight.delay, { descending: true, limit: 50 }));
};

export const joined: Question<readonly [Flight, Route]> = (flights) => {
  const table = tableOf(flights);
  const routes = new HashTable(makeRoutes());
  return () => counted(() => join(table, routes, (flight) => flight.route));
};
