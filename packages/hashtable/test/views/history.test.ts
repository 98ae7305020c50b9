import { batch, signal, transaction } from "@tendril/core";
import {
  aggregate,
  byValue,
  count,
  filter,
  flatMap,
  groupBy,
  HashTable,
  indexBy,
  mapValues,
  sortBy,
} from "@tendril/hashtable";
import fc from "fast-check";
import { expect, test } from "vitest";
import { abandon } from "#testing/failure";
import { watch } from "#testing/watch";
import { listen } from "../support/listen.js";

const weighted = (weight, kind, ...parts) => ({
  weight,
  arbitrary: fc.tuple(fc.constant(kind), ...parts),
});
const stepsOf = (...nestings) =>
  fc.array(
    fc.letrec((tie) => ({
      step: fc.oneof(
        { maxDepth: 3, depthSize: "large" },
        weighted(8, "set", fc.nat(5), fc.nat(8)),
        weighted(4, "delete", fc.nat(5)),
        weighted(1, "dial", fc.nat(2)),
        weighted(5, "read"),
        ...nestings.map((kind) => weighted(3, kind, fc.array(tie("step"), { maxLength: 8 }))),
      ),
    })).step,
    { maxLength: 25, size: "medium" },
  );
const numRuns = Number(process.env.RUNS ?? 80);

/** A table with a view of each kind that has a history. Rows fall into three classes, so most tie. */
function world(isTracked, hasStrategy) {
  const table = new HashTable(null, { keys: hasStrategy ? byValue : undefined });
  const dial = signal(0);
  const keyOf = (id) => (hasStrategy ? [id] : id);
  const classOf = (value) => (value + (isTracked && value > 4 ? dial.get() : 0)) % 3;
  const kept = filter(table, (value) => value !== 4);
  const views = {
    ascending: sortBy(table, classOf),
    window: sortBy(kept, classOf, { descending: true, offset: isTracked ? dial : 1, limit: 3 }),
    index: indexBy(table, classOf),
    flat: flatMap(kept, (value, key) => [classOf(value), value % 2].map((at) => [at, `${key}`])),
    groups: groupBy(table, classOf),
    tallies: aggregate(kept, classOf, { rows: count() }),
  };
  const bestOfGroups = mapValues(views.groups, (group) => sortBy(group, () => 0, { limit: 1 }));
  const snapshot = () => JSON.stringify([views, bestOfGroups]);
  const moves = {
    set: (id, value) => table.set(keyOf(id), value),
    delete: (id) => table.delete(keyOf(id)),
    dial: (value) => dial.set(value),
    read: snapshot,
    batch: (steps) => batch(() => steps.forEach(play)),
    commit: (steps) => transaction(() => steps.forEach(play)),
    abort: (steps) => abandon(() => steps.forEach(play)),
  };
  const play = ([kind, ...args]) => moves[kind](...args);
  return { table, views, classOf, snapshot, play };
}

const withoutAborts = (steps) =>
  steps
    .filter(([kind]) => kind !== "abort")
    .map((step) => (Array.isArray(step[1]) ? [step[0], withoutAborts(step[1])] : step));

test("failed transactions, with reads inside, leave no trace in ties, claims, groups or order", () => {
  const programs = stepsOf("batch", "commit", "abort", "abort");
  fc.assert(
    fc.property(fc.boolean(), programs, (hasStrategy, steps) => {
      const [tried, spared] = [world(false, hasStrategy), world(false, hasStrategy)];
      for (const step of steps) {
        tried.play(step);
        withoutAborts([step]).forEach(spared.play);
        expect(tried.snapshot()).toBe(spared.snapshot());
      }
    }),
    { numRuns },
  );
});

test("a failed transaction restores each group and record, and wakes no reader of them", () => {
  const programs = stepsOf("commit", "abort");
  fc.assert(
    fc.property(fc.boolean(), fc.boolean(), programs, programs, (...[a, b, before, inside]) => {
      const { views, snapshot, play } = world(a, b);
      before.forEach(play);
      const objects = () => [...views.groups.values(), ...views.tallies.values()];
      const [picture, known] = [snapshot(), objects()];
      const [seen, lists] = [watch(() => JSON.stringify(views)), Object.values(views).map(listen)];
      play(["abort", [...inside, ["read"]]]);
      expect(snapshot()).toBe(picture);
      expect(objects().every((object, index) => object === known[index])).toBe(true);
      expect([seen.length, ...lists.flat()]).toEqual([1]);
    }),
    { numRuns },
  );
});

test("ties follow the order of entry, and claims the order of claiming", () => {
  fc.assert(
    fc.property(fc.boolean(), stepsOf("abort"), (hasStrategy, steps) => {
      const { table, views, classOf, play } = world(false, hasStrategy);
      const claims = new Map();
      for (const step of steps) {
        play(step);
        const [kind, id, value] = step;
        if (kind === "delete" || (kind === "set" && classOf(claims.get(id)) !== classOf(value))) {
          claims.delete(id);
        }
        if (kind === "set") claims.set(id, value);
        const sorted = [...table].sort(([, a], [, b]) => classOf(a) - classOf(b));
        expect([...views.ascending]).toEqual(sorted);
        expect(new Map(views.index)).toEqual(
          new Map([...claims.values()].map((value) => [classOf(value), value])),
        );
      }
    }),
    { numRuns },
  );
});

test("every kind of reader of a sorted view, and a replica of it, stays right", () => {
  const programs = stepsOf("batch", "batch", "commit", "abort");
  fc.assert(
    fc.property(fc.boolean(), fc.boolean(), programs, (isTracked, hasStrategy, steps) => {
      const { views, play } = world(isTracked, hasStrategy);
      const sorted = [views.ascending, views.window];
      const readers = sorted.flatMap((view) => [
        () => [...view.keys()],
        () => [...view.values()],
        () => view.toArray(),
        () => view.at(1),
        () => view.indexOf(hasStrategy ? [1] : 1),
      ]);
      const seen = readers.map(watch);
      const replicas = sorted.map((view) => {
        const replica = new HashTable(null, { keys: byValue });
        view.onChange((changes) => replica.apply(changes));
        return replica;
      });
      const rowsOf = (table) => [...table].map(String).sort();
      for (const step of steps) {
        play(step);
        expect(seen.map((answers) => answers.at(-1))).toEqual(readers.map((read) => read()));
        expect(replicas.map(rowsOf)).toEqual(sorted.map(rowsOf));
      }
    }),
    { numRuns },
  );
});
