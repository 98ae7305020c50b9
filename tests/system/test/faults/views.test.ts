import { batch, computed, onCleanup, scope, signal } from "@tendril/core";
import {
  aggregate,
  between,
  byValue,
  except,
  filter,
  flatMap,
  flatten,
  groupBy,
  HashSet,
  HashTable,
  indexBy,
  intersect,
  join,
  leftJoin,
  mapValues,
  min,
  sortBy,
  sum,
  summarize,
  take,
  union,
} from "@tendril/hashtable";
import { expect } from "vitest";
import { abandoned, injectFaults } from "./injection.js";

const keysOf = (spy) => ({ hash: spy(([id]) => id % 2), equals: spy(([a], [b]) => a === b) });

const totalling = (spy) => ({
  select: spy((row) => row.n),
  start: spy(() => {
    let total = 0;
    // Each misbehaves half-way, after its state has changed.
    const change = (sign) => (n) => {
      total += sign * n;
      spy(() => {})();
    };
    return {
      add: change(1),
      remove: change(-1),
      result: spy(() => total),
    };
  }),
});

const views = {
  filter: (rows, spy) =>
    filter(
      rows,
      spy((row) => row.n % 2 === 0),
    ),
  mapValues: (rows, spy) =>
    mapValues(
      rows,
      spy((row) => [row.n >> 1]),
      { equals: spy(([a], [b]) => a === b) },
    ),
  "mapValues with cleanups": (rows, spy) =>
    mapValues(rows, (row) => {
      onCleanup(spy(() => {}));
      return row.n;
    }),
  indexBy: (rows, spy) =>
    indexBy(
      rows,
      spy((row) => [row.n]),
      { keys: keysOf(spy) },
    ),
  flatMap: (rows, spy) =>
    flatMap(
      rows,
      function* (row) {
        yield [[row.n], 1];
        yield spy(() => [[row.n + 100], 2])();
      },
      { keys: keysOf(spy) },
    ),
  groupBy: (rows, spy) =>
    mapValues(
      groupBy(
        rows,
        spy((row) => [row.n % 3]),
        { keys: keysOf(spy) },
      ),
      (group) => group.size,
    ),
  "sorted groups": (rows, spy) =>
    mapValues(
      mapValues(
        groupBy(rows, (row) => row.n % 2),
        spy((group) =>
          sortBy(
            group,
            spy((row) => row.n),
          ),
        ),
      ),
      (sorted) => sorted.at(0),
    ),
  aggregate: (rows, spy) =>
    aggregate(
      rows,
      spy((row) => [row.n % 3]),
      { own: totalling(spy) },
      { keys: keysOf(spy) },
    ),
  summarize: (rows, spy) =>
    summarize(rows, {
      own: totalling(spy),
      sum: sum(spy((row) => row.n)),
      min: min(spy((row) => row.n)),
    }),
  sortBy: (rows, spy, dial) =>
    sortBy(
      rows,
      spy((row) => row.n),
      {
        compare: spy((a, b) => a - b),
        limit: computed(spy(() => 2 + (dial.get() % 2))),
      },
    ),
  join: (rows, spy) =>
    join(
      rows,
      rows,
      spy((row) => row.n % 4),
    ),
  leftJoin: (rows, spy) =>
    leftJoin(
      rows,
      indexBy(rows, (row) => [row.n], { keys: keysOf(spy) }),
      spy((row) => [row.n + 1]),
    ),
  "sortBy with Readable options": (rows, spy, dial) => {
    const comparators = [spy((a, b) => a - b), spy((a, b) => (a % 5) - (b % 5) || a - b)];
    return sortBy(rows, (row) => row.n, {
      compare: computed(spy(() => comparators[dial.get() % 2])),
      descending: computed(spy(() => dial.get() === 1)),
    });
  },
  between: (rows, spy, dial) =>
    between(
      sortBy(rows, (row) => row.n, { compare: spy((a, b) => a - b) }),
      {
        from: computed(spy(() => 1 + 2 * dial.get())),
        through: 25,
      },
    ),
  take: (rows, spy, dial) =>
    take(
      sortBy(rows, (row) => row.n),
      {
        where: spy((row) => row.n % 3 !== dial.get()),
        limit: computed(spy(() => 2 + (dial.get() % 2))),
      },
    ),
  intersect: (rows, spy) =>
    intersect(
      indexBy(rows, (row) => [row.n], { keys: byValue }),
      indexBy(rows, (_row, key) => [key], { keys: keysOf(spy) }),
    ),
  except: (rows, spy) =>
    except(rows, [
      filter(
        rows,
        spy((row) => row.n === 7),
      ),
      new HashSet([1, 8], { keys: { hash: spy((key) => key % 2), equals: spy(Object.is) } }),
    ]),
  union: (rows, spy) =>
    union(
      [
        indexBy(rows, (row) => [row.n], { keys: byValue }),
        indexBy(rows, (_row, key) => [key], { keys: byValue }),
      ],
      { keys: keysOf(spy) },
    ),
  flatten: (rows, spy) =>
    flatten(
      mapValues(
        groupBy(rows, (row) => row.n % 2),
        spy((group) =>
          sortBy(
            group,
            spy((row) => row.n),
            { limit: 2 },
          ),
        ),
      ),
      { keys: { hash: spy((key) => key % 2), equals: spy(Object.is) } },
    ),
};

function scenario(build, spy, equals) {
  const dial = signal(0);
  const rows = new HashTable(
    [0, 1, 2].map((n) => [n, { n }]),
    { equals },
  );
  let view;
  const stop = scope(() => {
    view = build(rows, spy, dial);
  });
  const isTable = "size" in view;
  const read = () => (isTable ? [...view].map((entry) => JSON.stringify(entry)) : [view.get()]);
  const replica = new Map(isTable ? [...view].map(([key, value]) => [`${key}`, value]) : []);
  const follow = (changes) => {
    for (const { type, key, value } of changes)
      type === "delete" ? replica.delete(`${key}`) : replica.set(`${key}`, value);
  };
  if (isTable) scope(() => view.onChange(follow), { onError() {} });
  return {
    steps: [
      () => rows.set(3, { n: 4 }),
      () => rows.set(0, { n: 7 }),
      () => abandoned(() => [rows.delete(1), rows.set(2, { n: 9 }), read()]),
      () => dial.set(1),
      () => rows.delete(3),
      () => batch(() => [rows.delete(2), rows.set(4, { n: 3 })]),
    ],
    read: () => ("at" in view ? read() : read().sort()),
    write: () => rows.set(8, { n: 12 }),
    mend: () =>
      batch(() => {
        dial.set(2);
        for (const [key, { n }] of [...rows]) rows.set(key, { n: n + 20 });
      }),
    check() {
      if (isTable)
        expect(replica).toEqual(new Map([...view].map(([key, value]) => [`${key}`, value])));
    },
    stop,
    writesStand: true,
  };
}

for (const [name, build] of Object.entries(views))
  injectFaults(`the callbacks of ${name}`, (spy) => scenario(build, spy));

injectFaults("the equals that views take from their source", (spy) => {
  const build = (rows) =>
    sortBy(
      join(filter(rows, Boolean), rows, (row) => row.n % 4),
      ([row]) => row.n,
    );
  const { steps, stop, writesStand, ...rest } = scenario(
    build,
    spy,
    spy((a, b) => a.n === b.n),
  );
  // The last step is a batch. One that is refused half-way keeps its first write, so it has no twin.
  return { ...rest, steps: steps.slice(0, -1) };
});
