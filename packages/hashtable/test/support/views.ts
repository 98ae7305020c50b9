import {
  aggregate,
  count,
  filter,
  flatMap,
  groupBy,
  HashTable,
  indexBy,
  join,
  leftJoin,
  mapValues,
  sortBy,
  sum,
} from "@tendril/hashtable";
import { range } from "#testing/range";

const names = () => new HashTable(range(20, (index) => [index, `#${index}`]));
const groups = (rows, keyOf) =>
  [...new Set(rows.map(([, value]) => keyOf(value)))].map((key) => [
    key,
    rows.filter(([, value]) => keyOf(value) === key),
  ]);

/**
 * Every view, over rows that `read(value, key)` turns into numbers. `plain` gives the same entries
 * from `[key, number]` pairs, for a source whose values are those numbers and are distinct.
 */
export const views = [
  {
    name: "filter",
    make: (source, read, options) => filter(source, (...row) => read(...row) % 2 === 0, options),
    plain: (rows) => rows.filter(([, value]) => value % 2 === 0),
  },
  {
    name: "mapValues",
    make: (source, read, options) => mapValues(source, (...row) => read(...row) * 2, options),
    plain: (rows) => rows.map(([key, value]) => [key, value * 2]),
  },
  {
    name: "indexBy",
    make: (source, read, options) => indexBy(source, (...row) => `n${read(...row)}`, options),
    plain: (rows) => rows.map(([, value]) => [`n${value}`, value]),
  },
  {
    name: "flatMap",
    make: (source, read, options) => flatMap(source, (...row) => both(read(...row)), options),
    plain: (rows) => rows.flatMap(([, value]) => both(value)),
  },
  {
    name: "groupBy",
    make: (source, read, options) => groupBy(source, (...row) => read(...row) % 3, options),
    plain: (rows) => groups(rows, (value) => value % 3).map(([key, all]) => [key, new Map(all)]),
  },
  {
    name: "aggregate",
    make: (source, read, options) => aggregate(source, () => "all", { total: sum(read) }, options),
    plain: (rows) =>
      groups(rows, () => "all").map(([key, all]) => [
        key,
        { total: all.reduce((total, [, value]) => total + value, 0) },
      ]),
  },
  {
    name: "aggregate by key",
    make: (source, read, options) =>
      aggregate(source, (...row) => read(...row) % 3, { rows: count() }, options),
    plain: (rows) =>
      groups(rows, (value) => value % 3).map(([key, all]) => [key, { rows: all.length }]),
  },
  {
    name: "sortBy",
    make: (source, read, options) => sortBy(source, read, options),
    plain: (rows) => [...rows].sort((a, b) => a[1] - b[1]),
  },
  {
    name: "join",
    make: (source, read, options) => join(source, names(), read, options),
    plain: (rows) =>
      rows.filter(([, value]) => value < 20).map(([key, value]) => [key, [value, `#${value}`]]),
  },
  {
    name: "leftJoin",
    make: (source, read, options) => leftJoin(source, names(), read, options),
    plain: (rows) =>
      rows.map(([key, value]) => [key, [value, value < 20 ? `#${value}` : undefined]]),
  },
];

function both(value) {
  return [
    [`+${value}`, value],
    [`-${value}`, value],
  ];
}

/** A view's entries in order, with each group as a `Map`. */
export const entriesOf = (view) =>
  [...view].map(([key, value]) => [key, value?.onChange ? new Map(value) : value]);
