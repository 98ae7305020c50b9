import { computed } from "@tendril/core";
import {
  between,
  except,
  filter,
  flatten,
  groupBy,
  intersect,
  mapValues,
  sortBy,
  take,
  union,
} from "@tendril/hashtable";
import { idOf, picky } from "./values.js";
import { grouped, ranked, scored } from "./view-recipes.js";

// Recipes for ranges, pages and set operations. `rightShapes` asks for a second node of one of those
// shapes, with the source's kind of keys. `mergesKeys` says that the order and spelling may be any.

const rankBy = (score) => (value, key) => score(value, key) * 1e6 + idOf(key);

const hasKeyOf = (rows, { id }) => rows.some((row) => row.id === id);

const comparing = (build, isKept) => ({
  usesRight: true,
  rightShapes: ["table", "sorted", "set"],
  real: (source, { right }) => build(source, right.real),
  // As in a join, the other table's error shows only if there is a row to ask it.
  model: (rows, { rightRows }) => rows.filter((row) => hasKeyOf(rightRows(), row) === isKept),
});

/** A page needs an order to be modelled, so a source that promises none is sorted first. */
const paging = (real, model) => ({
  shape: "sorted",
  real: (source, tools) =>
    real(tools.isOrdered ? source : sortBy(source, (_value, key) => idOf(key)), tools),
  model: (rows, tools) =>
    model(tools.isOrdered ? rows : rows.toSorted((a, b) => a.id - b.id), tools),
});

const groupsOf = (source, score) => groupBy(source, (...row) => score(...row) % 3);

export const queryRecipes = {
  sortEitherWay: {
    shape: "sorted",
    real: (source, { score, dial }) =>
      sortBy(source, rankBy(score), { descending: computed(() => dial() % 2 === 1) }),
    model(rows, { score, dial }) {
      const upwards = ranked(scored(rows, score));
      return dial() % 2 === 1 ? upwards.reverse() : upwards;
    },
  },
  between: {
    shape: "sorted",
    real: (source, { score, dial }) =>
      between(sortBy(source, rankBy(score)), {
        from: computed(() => (dial() % 4) * 1e6 || undefined),
        to: computed(() => (dial() + 3) * 1e6),
      }),
    model(rows, { score, dial }) {
      const [from, to] = [dial() % 4, dial() + 3];
      return ranked(scored(rows, score)).filter((row) => row.score >= from && row.score < to);
    },
  },
  take: paging(
    (source, { dial }) => take(source, { offset: computed(() => dial() % 3), limit: 2 }),
    (rows, { dial }) => rows.slice(dial() % 3, (dial() % 3) + 2),
  ),
  takeWhere: paging(
    (source, { score }) =>
      take(source, { limit: 2, where: (...row) => picky(score(...row)) % 3 !== 0 }),
    (rows, { score }) => {
      const page = [];
      for (const row of rows) if (page.length < 2 && picky(score(row)) % 3 !== 0) page.push(row);
      return page;
    },
  ),
  intersect: comparing(intersect, true),
  except: comparing(except, false),
  union: {
    usesRight: true,
    rightShapes: ["table", "sorted"],
    mergesKeys: true,
    real: (source, { score, right, weigh }) =>
      union([mapValues(source, score), mapValues(right.real, weigh)]),
    model: (rows, { score, rightRows, weigh }) => [
      ...rows.map((row) => ({ ...row, value: score(row) })),
      ...rightRows()
        .map((row) => ({ ...row, value: weigh(row.value) }))
        .filter((row) => !hasKeyOf(rows, row)),
    ],
  },
  unionOfFilters: {
    mergesKeys: true,
    real: (source, { score }) =>
      union([2, 3].map((divisor) => filter(source, (...row) => score(...row) % divisor === 0))),
    model: (rows, { score }) => rows.filter((row) => score(row) % 2 === 0 || score(row) % 3 === 0),
  },
  flatten: {
    mergesKeys: true,
    real: (source, { score, keying }) => flatten(groupsOf(source, score), { keys: keying.keys }),
    model: (rows, { score }) => scored(rows, score),
  },
  leastOfEachGroup: {
    mergesKeys: true,
    real: (source, { score, keying }) =>
      flatten(
        mapValues(groupsOf(source, score), (group) => sortBy(group, rankBy(score), { limit: 1 })),
        { keys: keying.keys },
      ),
    model: (rows, { score, keying }) =>
      grouped(rows, score, keying).map((group) => ranked(group.rows)[0]),
  },
};
