import { computed, effect, onCleanup, untracked } from "@tendril/core";
import { filter, groupBy, mapValues, sortBy, sum, summarize } from "@tendril/hashtable";
import { idOf, orPoison, POISON, picky } from "./values.js";
import { grouped, ranked, scored, total } from "./view-recipes.js";

// Recipes whose row callbacks make, read or stop things of their own.

const groupsOf = (source, { score, keying }) =>
  groupBy(source, (...row) => keying.spell(score(...row) % 3, idOf(row[1])), { keys: keying.keys });

const perGroup = (real, model) => ({
  makesKeys: true,
  real: (source, tools) => real(groupsOf(source, tools), tools),
  model: (rows, { score, keying }) =>
    grouped(rows, score, keying).map(({ id, key, rows }) => ({ id, key, value: model(rows) })),
});

const above = (table, least, weigh) => filter(table, (value) => weigh(value) > least);

const countingAbove = (real) => ({
  usesRight: true,
  real,
  model: (rows, { score, rightRows, weigh }) =>
    scored(rows, score).map((row) => ({
      ...row,
      value: rightRows().filter(({ value }) => weigh(value) > row.score).length,
    })),
});

const idsIn = (group) => [...group.keys()].map(idOf);

const unchanged = { model: (rows, { score }) => scored(rows, score) };

export const nestedRecipes = {
  sizeOfGroups: perGroup(
    (groups) => mapValues(groups, (group) => group.size),
    (rows) => rows.length,
  ),
  leastOfGroups: perGroup(
    (groups, { score }) => {
      const keyOf = (value, key) => [score(value, key), idOf(key)];
      const sorted = mapValues(groups, (group) => sortBy(group, keyOf, { limit: 2 }));
      return mapValues(sorted, (view) => [...view.keys()].map(idOf).join(""));
    },
    (rows) =>
      ranked(rows)
        .slice(0, 2)
        .map(({ id }) => id)
        .join(""),
  ),
  pickyTotalOfGroups: perGroup(
    (groups, { score }) => {
      const reducers = { total: sum((...row) => picky(score(...row))) };
      const summaries = mapValues(groups, (group) => summarize(group, reducers));
      return mapValues(summaries, (summary) => summary.get().total);
    },
    (rows) => total(scored(rows, (row) => picky(row.score))),
  ),
  rowsOwnViews: countingAbove((source, { score, right, weigh }) =>
    mapValues(
      mapValues(source, (...row) => above(right.real, score(...row), weigh)),
      (view) => view.size,
    ),
  ),
  rowsReadOwnViews: countingAbove((source, { score, right, weigh }) =>
    mapValues(source, (...row) => above(right.real, score(...row), weigh).size),
  ),
  rowsOwnComputeds: {
    real: (source, { score }) =>
      mapValues(
        mapValues(source, (...row) => computed(() => score(...row))),
        (digit) => digit.get(),
      ),
    model: (rows, { score }) => rows.map((row) => ({ ...row, value: score(row) })),
  },
  rowsOwnEffects: {
    ...unchanged,
    real(source, { score, dial, world, life, now }) {
      const seen = new Map();
      world.audits.push(() => {
        const rows = life.isStopped ? [] : orPoison(now);
        if (!Array.isArray(rows)) return;
        const expected = rows.map(() => orPoison(() => dial(world.model)));
        world.checkEqual("what the rows' effects have seen", [...seen.values()], expected);
      });
      return filter(source, (...row) => {
        const token = {};
        onCleanup(() => seen.delete(token));
        effect(() => {
          try {
            seen.set(token, dial());
          } catch (error) {
            // Thrown from the first run, it would stop the effect and fail the row.
            seen.set(token, error);
          }
        });
        return score(...row) >= 0;
      });
    },
  },
  groupsOwnListeners: {
    ...perGroup(undefined, () => 0),
    real(source, tools) {
      const replicas = new Map();
      const { world, life, now } = tools;
      world.audits.push(() => {
        if (life.isStopped || orPoison(now) === POISON) return;
        for (const [group, ids] of replicas)
          world.checkEqual("a group's replica", [...ids].sort(), idsIn(group).sort());
      });
      return mapValues(groupsOf(source, tools), (group) => {
        const ids = new Set(untracked(() => idsIn(group)));
        group.onChange((changes) => {
          for (const { type, key } of changes) ids[type === "delete" ? "delete" : "add"](idOf(key));
        });
        replicas.set(group, ids);
        onCleanup(() => replicas.delete(group));
        return 0;
      });
    },
  },
  rowsStopOthers: {
    ...unchanged,
    real: (source, { score, stopOther }) =>
      filter(source, (...row) => {
        if (score(...row) === 5) stopOther();
        return true;
      }),
  },
};
