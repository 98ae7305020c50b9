import { batch, scope, signal } from "@tendril/core";
import {
  between,
  except,
  filter,
  flatten,
  groupBy,
  HashSet,
  HashTable,
  intersect,
  mapValues,
  sortBy,
  take,
  union,
} from "@tendril/hashtable";
import { describe, expect, test } from "vitest";
import { abandon } from "#testing/failure";
import { survivors } from "#testing/memory";
import { range } from "#testing/range";
import { watch } from "#testing/watch";

const rankOf = (row) => row.rank;
const keysOf = (view) => [...view.keys()].sort().join("");

/** All that the views below read: four rows, and some dials that admit them all. */
function inputs() {
  const table = new HashTable(range(4, (rank) => [rank, { rank }]));
  const [sorted, groups] = [sortBy(table, rankOf), groupBy(table, (row) => row.rank % 2)];
  const [all, none] = [new HashSet(range(9)), new HashSet()];
  return {
    table,
    sorted,
    compared: sortBy(table, rankOf, { compare: (a, b) => a - b }),
    groups,
    all,
    none,
    least: signal(0),
    limit: signal(9),
    descending: signal(false),
  };
}

describe.each(
  Object.entries({
    between: ({ sorted, least }) => between(sorted, { from: least }),
    "between by a comparator": ({ compared, least }) => between(compared, { from: least }),
    take: ({ sorted, limit }) => take(sorted, { limit }),
    "take with a where": ({ table, least }) =>
      take(table, { limit: 9, where: (row) => row.rank >= least.get() }),
    intersect: ({ table, sorted, all }) => intersect(table, [sorted, all]),
    except: ({ sorted, none }) => except(sorted, none),
    union: ({ table, sorted }) => union([sorted, table]),
    "union of two tables": ({ table }) => union([table, new HashTable()]),
    flatten: ({ groups }) => flatten(groups),
    "sortBy with a Readable option": ({ table, descending }) =>
      sortBy(table, rankOf, { descending }),
    "a filter of a sortBy": ({ sorted }) => filter(sorted, () => true),
    "a mapValues of a sortBy": ({ sorted }) => mapValues(sorted, (row) => row),
  }),
)("%s", (_name, make) => {
  test.each([
    ["stop()", (create) => create().stop()],
    ["Symbol.dispose", (create) => create()[Symbol.dispose]()],
    ["its owner's end", (create) => scope(() => void create())()],
  ])("keeps its last contents after %s", (_how, run) => {
    const given = inputs();
    let view;
    batch(() =>
      run(() => {
        view = make(given);
        given.table.set(4, { rank: 4 }).delete(0);
        return view;
      }),
    );
    const last = [...view];
    given.table.clear();
    given.table.set(7, { rank: 7 });
    given.least.set(3);
    given.descending.set(true);
    expect([keysOf(view), [...view], view.get(4), view.has(7)]).toEqual([
      "1234",
      last,
      { rank: 4 },
      false,
    ]);
  });

  test("keeps nothing of a failed transaction in which it was stopped or made", () => {
    const given = inputs();
    const stopped = make(given);
    let made;
    abandon(() => {
      given.table.set(4, { rank: 4 }).delete(0);
      stopped.stop();
      made = make(given);
    });
    given.table.delete(1);
    expect([keysOf(stopped), keysOf(made)]).toEqual(["0123", "023"]);
  });

  test("does not subscribe the effect that makes it", () => {
    const given = inputs();
    const seen = watch(() => make(given));
    batch(() => [
      given.table.delete(0),
      given.least.set(1),
      given.limit.set(1),
      given.descending.set(true),
      given.none.add(2),
      given.all.clear(),
    ]);
    expect(seen).toHaveLength(1);
  });

  test("is let go by all that it read, once it has stopped", async () => {
    const given = inputs();
    const reference = new WeakRef(make(given));
    given.table.delete(0);
    reference.deref().stop();
    expect([await survivors([reference]), given.sorted.size]).toEqual([0, 3]);
  });

  test("lets go of all that it read, once it has stopped", async () => {
    const build = (given) => [make(given), Object.values(given).map((input) => new WeakRef(input))];
    const [view, references] = build(inputs());
    view.stop();
    expect([await survivors(references), keysOf(view)]).toEqual([0, "0123"]);
  });

  test("lets go of rows that were replaced or removed", async () => {
    const given = inputs();
    const view = make(given);
    watch(() => view.size);
    const references = [0, 1].map((key) => new WeakRef(view.get(key)));
    given.table.set(0, { rank: 8 }).delete(1);
    expect([await survivors(references), keysOf(view)]).toEqual([0, "023"]);
  });
});

test("flatten lets go of an inner table that has left, and is let go by it", async () => {
  const [kept, outer] = [new HashTable([[1, 1]]), new HashTable()];
  const view = new WeakRef(flatten(outer));
  outer.set("kept", kept).set("dropped", new HashTable([[2, 2]]));
  const dropped = new WeakRef(outer.get("dropped"));
  outer.clear();
  expect(await survivors([dropped])).toBe(0);
  view.deref()?.stop();
  expect([await survivors([view]), kept.size, outer.size]).toEqual([0, 1, 0]);
});

test("a view made in a failed transaction, under one that stopped there, goes on with its source", () => {
  const descending = signal(false);
  const first = filter(inputs().table, () => true);
  const source = filter(sortBy(first, rankOf, { descending }), () => true);
  let view;
  abandon(() => {
    first.stop();
    view = filter(source, () => true);
  });
  source.stop();
  descending.set(true);
  expect([...view.keys()]).toEqual([0, 1, 2, 3]);
});
