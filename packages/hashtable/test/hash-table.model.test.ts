import { batch, computed, transaction } from "@tendril/core";
import { HashSet, HashTable } from "@tendril/hashtable";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { abandon } from "#testing/failure";
import { watch } from "#testing/watch";
import { listen } from "./support/listen.js";
import { strategies } from "./support/strategies.js";

const IDS = 8;
const id = fc.nat(IDS - 1);
const value = fc.constantFrom(undefined, 0, 1, Number.NaN);
const weighted = (weight, kind, ...parts) => ({
  weight,
  arbitrary: fc.tuple(fc.constant(kind), ...parts),
});
const { step } = fc.letrec((tie) => ({
  step: fc.oneof(
    { maxDepth: 3, depthSize: "large" },
    weighted(10, "set", id, fc.boolean(), value),
    weighted(8, "delete", id, fc.boolean()),
    weighted(1, "clear"),
    weighted(1, "churn", id),
    weighted(1, "replace", fc.array(fc.tuple(id, fc.boolean(), value), { maxLength: 6 })),
    weighted(3, "open", fc.constantFrom("keys", "values", "entries")),
    weighted(8, "next", fc.nat(3)),
    weighted(3, "check"),
    ...["batch", "commit", "abort"].map((kind) =>
      weighted(3, kind, fc.array(tie("step"), { maxLength: 8 })),
    ),
  ),
}));
const programs = fc.array(step, { maxLength: 30, size: "medium" });

/**
 * A `Map` as ECMAScript defines it: a list of records that only grows, in which a deletion leaves
 * a blank. Unlike the engine's, it can be rolled back under its iterators.
 */
class Model {
  records = [];

  get live() {
    return this.records.filter(Boolean);
  }

  find(id) {
    return this.live.find((record) => record.id === id);
  }

  set(id, key, value) {
    const known = this.find(id);
    if (known) this.records[this.records.indexOf(known)] = { ...known, value };
    else this.records.push({ id, key, value });
  }

  delete(id) {
    const known = this.find(id);
    if (known) this.records[this.records.indexOf(known)] = undefined;
    return known !== undefined;
  }

  restore(records) {
    this.records = this.records.map((_, place) => records[place]);
  }

  *iterate(part) {
    for (let place = 0; place < this.records.length; place++) {
      const record = this.records[place];
      if (record) yield { keys: record.key, values: record.value, entries: pair(record) }[part];
    }
  }
}

const pair = ({ key, value }) => [key, value];
const stored = (key) => (key === 0 ? 0 : key);

const kinds = {
  HashTable: {
    create: (keys) => new HashTable(null, { keys }),
    valueFor: (value) => value,
    put: (table, key, value) => table.set(key, value),
  },
  HashSet: {
    create: (keys) => new HashSet(null, { keys }),
    valueFor: (_value, key) => key,
    put: (set, key) => set.add(key),
  },
};

/** Gives the function that plays one step on both the table and the model, and compares them. */
function player(table, model, { valueFor, put }, spell, isWatched = false) {
  const iterators = [];
  const lazy = computed(() => [...table.entries()]);
  let doomed = 0;
  // A tracked loop in mid-batch makes the state that it saw count as a change, unless that is undone.
  const loop = () => (isWatched && doomed === 0 ? [...table.entries()] : lazy.get());
  const record = (id, key, value) =>
    model.set(id, stored(key), valueFor(value, model.find(id)?.key ?? stored(key)));
  const moves = {
    set(id, spelling, value) {
      const key = spell(id, spelling);
      record(id, key, value);
      put(table, key, value);
    },
    delete(id, spelling) {
      const wasThere = model.delete(id);
      expect(table.delete(spell(id, spelling))).toBe(wasThere);
    },
    clear() {
      model.records.fill(undefined);
      table.clear();
    },
    // Enough holes to make the storage compact itself under the open iterators.
    churn: (id) =>
      batch(() => {
        for (let round = 0; round < 12; round++) {
          moves.delete(id, false);
          moves.set(id, false, 1);
        }
      }),
    replace(rows) {
      if (table instanceof HashSet) return;
      const entries = rows.map(([id, spelling, value]) => [spell(id, spelling), value]);
      for (const { id } of model.live) if (!rows.some((row) => row[0] === id)) model.delete(id);
      for (const [index, [id]] of rows.entries()) record(id, ...entries[index]);
      table.replace(entries);
    },
    open: (part) => iterators.unshift([table[part](), model.iterate(part)]),
    next(index) {
      if (iterators.length === 0) return;
      const [actual, expected] = iterators[index % iterators.length];
      expect(actual.next()).toEqual(expected.next());
    },
    check() {
      expect([[...table.entries()], loop(), table.size]).toEqual([
        model.live.map(pair),
        model.live.map(pair),
        model.live.length,
      ]);
      const ids = [...Array(IDS).keys()];
      expect(ids.map((id) => [table.has(spell(id, true)), table.get?.(spell(id, true))])).toEqual(
        ids.map((id) => [model.find(id) !== undefined, table.get && model.find(id)?.value]),
      );
    },
    batch: (steps) => batch(() => steps.forEach(play)),
    commit: (steps) => transaction(() => steps.forEach(play)),
    abort(steps) {
      const before = [...model.records];
      doomed++;
      abandon(() => steps.forEach(play));
      doomed--;
      model.restore(before);
    },
    finish() {
      moves.check();
      for (const [actual, expected] of iterators) expect([...actual]).toEqual([...expected]);
    },
  };
  const play = ([kind, ...args]) => moves[kind](...args);
  return play;
}

describe.each(strategies)("with $name", ({ keys, spell }) => {
  describe.each(Object.keys(kinds))("a %s", (name) => {
    const kind = kinds[name];

    test("keeps to ECMAScript through nested transactions, with iterators running", () => {
      fc.assert(
        fc.property(programs, (steps) => {
          const play = player(kind.create(keys), new Model(), kind, spell);
          [...steps, ["finish"]].forEach(play);
        }),
        { numRuns: Number(process.env.RUNS ?? 50) },
      );
    });

    test("wakes just the readers whose answers change, and reports the net change", () => {
      fc.assert(
        fc.property(programs, (steps) => checkWaking(kind, keys, spell, steps)),
        { numRuns: Number(process.env.RUNS ?? 30) },
      );
    });
  });

  test("a HashTable agrees with the engine's Map, iterators included", () => {
    const moves = fc.tuple(fc.constantFrom("set", "set", "delete", "delete", "next"), fc.nat(11));
    fc.assert(
      fc.property(fc.array(moves, { maxLength: 300, size: "max" }), (steps) => {
        const [table, map] = [new HashTable(null, { keys }), new Map()];
        let [actual, expected] = [table.values(), map.values()];
        steps.forEach(([kind, id], index) => {
          if (kind === "next") {
            const result = expected.next();
            expect(actual.next()).toEqual(result);
            if (result.done) [actual, expected] = [table.values(), map.values()];
          } else {
            table[kind](spell(id, index % 2), index);
            map[kind](id, index);
          }
        });
        expect([...table.values()]).toEqual([...map.values()]);
      }),
      { numRuns: 30 },
    );
  });
});

function checkWaking(kind, keys, spell, steps) {
  const [table, model] = [kind.create(keys), new Model()];
  const isTable = table instanceof HashTable;
  const play = player(table, model, kind, spell, true);
  const exact = [{ seen: watch(() => table.size), answer: () => model.live.length }];
  for (const id of [0, 1, 2]) {
    exact.push({ seen: watch(() => table.has(spell(id))), answer: () => !!model.find(id) });
    if (isTable) {
      exact.push({ seen: watch(() => table.get(spell(id))), answer: () => model.find(id)?.value });
      exact.at(-1).id = id;
    }
  }
  const keyLists = watch(() => [...table.keys()]);
  const entryLists = watch(() => [...table.entries()]);
  const lists = listen(table);
  const replica = new HashTable(null, { keys });

  for (const next of steps) {
    const before = Object.assign(new Model(), { records: [...model.records] });
    const runs = [...exact.map(({ seen }) => seen), keyLists, entryLists].map((all) => all.length);
    play(next);
    exact.forEach(({ seen, answer, id }, index) => {
      const isNews =
        !Object.is(seen[runs[index] - 1], answer()) || !before.find(id) !== !model.find(id);
      expect([seen.at(-1), seen.length - runs[index]]).toEqual([answer(), isNews ? 1 : 0]);
    });

    // A key that was deleted and added again has a new record, and so has moved.
    const places = (state) => state.live.map((record) => state.records.indexOf(record)).join();
    const hasMoved = places(before) !== places(model);
    const changed = [...Array(IDS).keys()].filter((id) => {
      const [old, now] = [before.find(id), model.find(id)];
      return !old !== !now || (isTable && !Object.is(old?.value, now?.value));
    });
    expect([keyLists.length - runs.at(-2), entryLists.length - runs.at(-1)]).toEqual([
      hasMoved ? 1 : 0,
      hasMoved || changed.length > 0 ? 1 : 0,
    ]);
    expect(entryLists.at(-1)).toEqual(model.live.map(pair));

    expect(lists.map((list) => list.length)).toEqual(changed.length > 0 ? [changed.length] : []);
    replica.apply(lists.pop() ?? []);
    expect(replica.size).toBe(table.size);
    for (const { key, value } of model.live) {
      expect(replica.has(key) && (!isTable || Object.is(replica.get(key), value))).toBe(true);
    }
  }
}
