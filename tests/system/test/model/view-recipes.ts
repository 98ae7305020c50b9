import { batch, computed } from "@tendril/core";
import {
  aggregate,
  count,
  filter,
  flatMap,
  join,
  leftJoin,
  mapValues,
  max,
  optimistic,
  sortBy,
  sum,
  summarize,
} from "@tendril/hashtable";
import { idOf, KEY_COUNT, picky, sameAmount } from "./values.js";

// Each recipe builds views on a real source, and works out the same rows from plain ones. `score`
// is the row's callback, which gives a digit and may read other nodes. `right` is a second table.

export const scored = (rows, score) => rows.map((row) => ({ ...row, score: score(row) }));

export function grouped(rows, score, keying) {
  const all = scored(rows, score);
  return [0, 1, 2]
    .map((id) => ({
      id,
      key: keying.spell(id, 0),
      rows: all.filter((row) => row.score % 3 === id),
    }))
    .filter((group) => group.rows.length > 0);
}

export const total = (rows) => rows.reduce((all, row) => all + row.score, 0);

export const ranked = (rows) => rows.sort((a, b) => a.score - b.score || a.id - b.id);

const mapping = (toValue, equals, parts = {}) => ({
  ...parts,
  real: (source, { score }) => mapValues(source, (...row) => toValue(score(...row)), { equals }),
  model: (rows, { score }) => rows.map((row) => ({ ...row, value: toValue(score(row)) })),
});

const joining = (build, keepsUnmatched) => ({
  usesRight: true,
  real: (source, { score, right }) =>
    build(source, right.real, (...row) => right.keying.spell(score(...row) % KEY_COUNT, 1)),
  model: (rows, { score, rightRows }) =>
    rows.flatMap((row) => {
      const id = score(row) % KEY_COUNT;
      const match = rightRows().find((other) => other.id === id);
      return match || keepsUnmatched ? { ...row, value: [row.value, match?.value] } : [];
    }),
});

export const viewRecipes = {
  filter: {
    real: (source, { score }) => filter(source, (...row) => score(...row) % 3 !== 0),
    model: (rows, { score }) => rows.filter((row) => score(row) % 3 !== 0),
  },
  map: mapping((score) => score, undefined),
  mapPicky: mapping(picky, undefined),
  mapToBoxes: mapping((score) => ({ amount: score >> 1 }), sameAmount),
  mapNoisily: mapping(
    (score) => score,
    () => false,
    { isNoisy: true },
  ),
  join: joining(join, false),
  leftJoin: joining(leftJoin, true),
  // It hides row 0, and shows row 1 whether or not that is confirmed. Only a table can have edits.
  optimistic: {
    // Where an added row stands depends on when it came.
    mergesKeys: true,
    startsAsSource: true,
    real(source, { canEdit, keying }) {
      if (!canEdit) return filter(source, () => true);
      return batch(() => {
        const view = optimistic(source);
        view.propose(keying.spell(0, 0), () => undefined);
        view.propose(keying.spell(1, 0), (row) => row ?? 4);
        return view;
      });
    },
    model(rows, { canEdit, keying }) {
      if (!canEdit) return rows;
      const added = rows.some(({ id }) => id === 1)
        ? []
        : { id: 1, key: keying.spell(1, 0), value: 4 };
      return rows.filter(({ id }) => id !== 0).concat(added);
    },
  },
  // No two rows claim one key here, and none tie in a sort. history.ts has those that do.
  flatMap: {
    makesKeys: true,
    real: (source, { score, keying }) =>
      flatMap(
        source,
        (value, key) => {
          const digit = score(value, key);
          const id = idOf(key) * 2;
          return [id, id + 1].slice(0, digit % 3).map((id) => [keying.spell(id, digit), digit]);
        },
        { keys: keying.keys },
      ),
    model: (rows, { score, keying }) =>
      scored(rows, score).flatMap((row) =>
        [row.id * 2, row.id * 2 + 1]
          .slice(0, row.score % 3)
          .map((id) => ({ id, key: keying.spell(id, 0), value: row.score })),
      ),
  },
  aggregate: {
    makesKeys: true,
    real: (source, { score, keying }) =>
      aggregate(
        source,
        (...row) => keying.spell(score(...row) % 3, idOf(row[1])),
        { rows: count(), total: sum(score), most: max(score) },
        { keys: keying.keys },
      ),
    model: (rows, { score, keying }) =>
      grouped(rows, score, keying).map(({ id, key, rows }) => ({
        id,
        key,
        value: { rows: rows.length, total: total(rows), most: ranked(rows).at(-1).score },
      })),
  },
  summarize: {
    shape: "value",
    real: (source, { score }) => summarize(source, { rows: count(), total: sum(score) }),
    model: (rows, { score }) => ({ rows: rows.length, total: total(scored(rows, score)) }),
  },
  sort: {
    shape: "sorted",
    real: (source, { score }) => sortBy(source, (value, key) => [score(value, key), idOf(key)]),
    model: (rows, { score }) => ranked(scored(rows, score)),
  },
  sortInWindow: {
    shape: "sorted",
    real: (source, { score, dial }) =>
      sortBy(source, (value, key) => score(value, key) * 1e6 + idOf(key), {
        compare: (a, b) => a - b,
        descending: true,
        offset: computed(() => dial() % 3),
        limit: 2,
      }),
    model: (rows, { score, dial }) =>
      ranked(scored(rows, score))
        .reverse()
        .slice(dial() % 3, (dial() % 3) + 2),
  },
};
