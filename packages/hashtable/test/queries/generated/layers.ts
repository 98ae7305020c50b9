import { computed } from "@tendril/core";
import {
  aggregate,
  between,
  except,
  filter,
  flatMap,
  flatten,
  groupBy,
  indexBy,
  intersect,
  join,
  leftJoin,
  mapValues,
  max,
  sortBy,
  sum,
  take,
  union,
} from "@tendril/hashtable";

// Every layer turns tables of numbers into another, so that layers stack in any order. `live` builds
// the view, and `plain` recomputes its entries from those of its sources. `dials` are signals for the
// one and numbers for the other.
//
//   isOrdered   its order is promised, and is compared
//   isSorted    it is a SortedView
//   usesSecond  it reads a second table or view
//   sortKey     it can be the source of a `between`, and this gives a row's sort key

export const POISON = new Error("poison");
export const BAD_VALUE = 1000;

function picky(value) {
  if (value === BAD_VALUE) throw POISON;
  return value;
}

function isAtLeast(value, step) {
  return picky(step === 9 && value === 50 ? BAD_VALUE : value) % 10 >= step;
}

const same = (value) => value;
const gappy = (value) => (value % 11 === 10 ? null : value % 100);
/** A sort key that a dial changes, though it moves few rows. */
const drifting = (value, { step }) =>
  value % 50 === step ? null : ((value % 100) * 9) / 10 + step;

function grouped(rows, keyOf) {
  const groups = new Map();
  for (const row of rows) {
    const key = keyOf(row[1], row[0]);
    if (!groups.has(key)) groups.set(key, []);
    groups.get(key).push(row);
  }
  return [...groups];
}

/** Rows by a key that may be null. Ties depend on history, so they are taken as `shown` has them. */
function sorted(rows, keyOf, isDescending, shown = []) {
  const places = new Map(shown.map(([key], place) => [key, place]));
  const rank = ([key, value]) => (keyOf(value, key) ?? Number.NaN) * (isDescending ? -1 : 1);
  const ranked = rows.map((row) => ({ row, rank: Number.isNaN(rank(row)) ? 1e15 : rank(row) }));
  ranked.sort((a, b) => a.rank - b.rank || places.get(a.row[0]) - places.get(b.row[0]));
  return ranked.map(({ row }) => row);
}

const untied = (value, key) => value * 1e7 + key;

/** As lazy as `take`, so that a bad row beyond the window is no error. */
function firstPassing(rows, offset, limit, where) {
  const passed = [];
  for (const row of rows) {
    if (passed.length === offset + limit) break;
    if (where(row[1], row[0])) passed.push(row);
  }
  return passed.slice(offset);
}

/** A dial from 0 to 9 as a bound, which is open at 0. */
const boundAt = (dial) => (dial === 0 ? undefined : dial * 10);

const ranging = (end, isBelow) => ({
  isOrdered: true,
  isSorted: true,
  needsSortKey: true,
  live: (source, { dials }) =>
    between(source, {
      from: computed(() => boundAt(dials.low.get())),
      [end]: computed(() => boundAt(dials.high.get())),
    }),
  plain(rows, { dials, sortKey }) {
    const [from, to] = [boundAt(dials.low), boundAt(dials.high)];
    if (from === undefined && to === undefined) return rows;
    return rows.filter(([, value]) => {
      const key = sortKey(value, dials);
      return key !== null && key >= (from ?? 0) && isBelow(key, to ?? 100);
    });
  },
});

const comparators = [(a, b) => a - b, (a, b) => b - a];

export const layers = {
  filter: {
    isOrdered: true,
    live: (source) => filter(source, (value) => value % 3 !== 0),
    plain: (rows) => rows.filter(([, value]) => value % 3 !== 0),
  },
  filterByDial: {
    isOrdered: true,
    live: (source, { dials }) => filter(source, (value) => value % 10 >= dials.step.get()),
    plain: (rows, { dials }) => rows.filter(([, value]) => value % 10 >= dials.step),
  },
  // Many rows share a subscription, and some of them throw at one setting of the dial.
  filterPicky: {
    isOrdered: true,
    live: (source, { dials }) => filter(source, (value) => isAtLeast(value, dials.step.get())),
    plain: (rows, { dials }) => rows.filter(([, value]) => isAtLeast(value, dials.step)),
  },
  filterBySet: {
    isOrdered: true,
    live: (source, { chosen }) =>
      filter(source, (value, key) => value % 2 === 0 || chosen.has(key)),
    plain: (rows, { chosen }) => rows.filter(([key, value]) => value % 2 === 0 || chosen.has(key)),
  },
  mapPicky: {
    isOrdered: true,
    live: (source) => mapValues(source, (value) => picky(value) >> 1),
    plain: (rows) => rows.map(([key, value]) => [key, picky(value) >> 1]),
  },
  mapByDial: {
    isOrdered: true,
    live: (source, { dials }) =>
      mapValues(source, (value) => value + (value % 2 && dials.step.get())),
    plain: (rows, { dials }) =>
      rows.map(([key, value]) => [key, value + (value % 2 && dials.step)]),
  },
  join: {
    isOrdered: true,
    usesSecond: true,
    live: (source, { second }) => mapValues(join(source, second, gappy), ([a, b]) => (a + b) % 100),
    plain: (rows, { second }) =>
      rows
        .filter(([, value]) => second.has(gappy(value)))
        .map(([key, value]) => [key, (value + second.get(gappy(value))) % 100]),
  },
  leftJoin: {
    isOrdered: true,
    usesSecond: true,
    live: (source, { second, dials }) =>
      mapValues(
        leftJoin(source, second, (_value, key) => key + dials.step.get()),
        ([a, b]) => b ?? a,
      ),
    plain: (rows, { second, dials }) =>
      rows.map(([key, value]) => [key, second.get(key + dials.step) ?? value]),
  },
  intersect: {
    isOrdered: true,
    usesSecond: true,
    live: (source, { second }) => intersect(source, second),
    plain: (rows, { second }) => rows.filter(([key]) => second.has(key)),
  },
  intersectWithSet: {
    isOrdered: true,
    usesSecond: true,
    live: (source, { second, chosen }) => intersect(source, [chosen, second]),
    plain: (rows, { second, chosen }) => rows.filter(([key]) => second.has(key) && chosen.has(key)),
  },
  except: {
    isOrdered: true,
    usesSecond: true,
    live: (source, { second, chosen }) => except(source, [second, chosen]),
    plain: (rows, { second, chosen }) =>
      rows.filter(([key]) => !second.has(key) && !chosen.has(key)),
  },
  union: {
    usesSecond: true,
    live: (source, { second }) => union([source, second]),
    plain: (rows, { second }) => [...new Map([...second, ...rows])],
  },
  sort: {
    isOrdered: true,
    isSorted: true,
    sortKey: gappy,
    live: (source, { dials }) =>
      sortBy(source, gappy, { descending: computed(() => dials.turn.get() % 2 === 1) }),
    plain: (rows, { dials, shown }) => sorted(rows, gappy, dials.turn % 2 === 1, shown),
  },
  sortPicky: {
    isOrdered: true,
    isSorted: true,
    sortKey: gappy,
    live: (source) => sortBy(source, (value) => gappy(picky(value))),
    plain: (rows, { shown }) => sorted(rows, (value) => gappy(picky(value)), false, shown),
  },
  sortByDial: {
    isOrdered: true,
    isSorted: true,
    sortKey: (value, dials) => (value * (1 + dials.step)) % 100,
    live: (source, { dials }) =>
      sortBy(source, (value) => (value * (1 + dials.step.get())) % 100, {
        compare: comparators[0],
        descending: true,
      }),
    plain: (rows, { dials, shown }) =>
      sorted(rows, (value) => (value * (1 + dials.step)) % 100, true, shown),
  },
  sortWithGaps: {
    isOrdered: true,
    isSorted: true,
    sortKey: drifting,
    live: (source, { dials }) =>
      sortBy(source, (value) => drifting(value, { step: dials.step.get() }), {
        compare: (a, b) => (a ?? 50) - (b ?? 50),
        descending: computed(() => dials.turn.get() % 2 === 1),
      }),
    plain: (rows, { dials, shown }) =>
      sorted(rows, (value) => drifting(value, dials) ?? 50, dials.turn % 2 === 1, shown),
  },
  sortDrifting: {
    isOrdered: true,
    isSorted: true,
    sortKey: drifting,
    live: (source, { dials }) =>
      sortBy(source, (value) => drifting(value, { step: dials.step.get() })),
    plain: (rows, { dials, shown }) =>
      sorted(rows, (value) => drifting(value, dials), false, shown),
  },
  window: {
    isOrdered: true,
    isSorted: true,
    live: (source, { dials }) =>
      sortBy(source, untied, {
        compare: computed(() => comparators[dials.turn.get() % 2]),
        offset: computed(() => dials.page.get() ** 3),
        limit: 40,
      }),
    plain: (rows, { dials }) =>
      sorted(rows, untied, dials.turn % 2 === 1).slice(dials.page ** 3, dials.page ** 3 + 40),
  },
  top: {
    isOrdered: true,
    isSorted: true,
    live: (source) => sortBy(source, untied, { descending: true, limit: 4 }),
    plain: (rows) => sorted(rows, untied, true).slice(0, 4),
  },
  betweenTo: ranging("to", (key, to) => key < to),
  betweenThrough: ranging("through", (key, through) => key <= through),
  take: {
    isOrdered: true,
    isSorted: true,
    live: (source, { dials }) =>
      take(source, {
        offset: computed(() => dials.page.get() ** 2),
        limit: computed(() => dials.high.get() ** 3),
      }),
    plain: (rows, { dials }) => rows.slice(dials.page ** 2, dials.page ** 2 + dials.high ** 3),
  },
  takeWhere: {
    isOrdered: true,
    isSorted: true,
    live: (source, { dials }) =>
      take(source, {
        offset: dials.page,
        limit: 3,
        where: (value) => picky(value) % 10 >= dials.step.get(),
      }),
    plain: (rows, { dials }) =>
      firstPassing(rows, dials.page, 3, (value) => picky(value) % 10 >= dials.step),
  },
  takeChosen: {
    isOrdered: true,
    isSorted: true,
    live: (source, { chosen }) =>
      take(source, { limit: 100, where: (_value, key) => chosen.has(key) }),
    plain: (rows, { chosen }) => firstPassing(rows, 0, 100, (_value, key) => chosen.has(key)),
  },
  indexBy: {
    live: (source) => indexBy(source, (value, key) => key * 2 + (value % 2)),
    plain: (rows) => rows.map(([key, value]) => [key * 2 + (value % 2), value]),
  },
  flatMap: {
    live: (source) => flatMap(source, (value, key) => [value % 7, key].map((id) => [id, id % 100])),
    plain: (rows) => [
      ...new Map(rows.flatMap(([key, value]) => [value % 7, key].map((id) => [id, id % 100]))),
    ],
  },
  aggregate: {
    live: (source) =>
      mapValues(
        aggregate(source, (_value, key) => key >> 2, { total: sum(picky), most: max(same) }),
        ({ total, most }) => (total + most) % 100,
      ),
    plain: (rows) =>
      grouped(rows, (_value, key) => key >> 2).map(([key, group]) => {
        const values = group.map(([, value]) => picky(value));
        return [key, values.reduce((a, b) => a + b, Math.max(...values)) % 100];
      }),
  },
  regrouped: {
    live: (source, { dials }) =>
      flatten(groupBy(source, (value) => value % (1 + dials.step.get()))),
    plain: same,
  },
  bestOfGroups: {
    live: (source) =>
      flatten(
        mapValues(
          groupBy(source, (value) => value % 13),
          (group) => take(sortBy(group, untied), { limit: 2 }),
        ),
      ),
    plain: (rows) =>
      grouped(rows, (value) => value % 13).flatMap(([, group]) =>
        sorted(group, untied, false).slice(0, 2),
      ),
  },
};
