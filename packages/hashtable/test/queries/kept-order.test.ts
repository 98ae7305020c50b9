import { batch, signal } from "@tendril/core";
import {
  except,
  filter,
  HashSet,
  intersect,
  join,
  leftJoin,
  mapValues,
  sortBy,
  take,
} from "@tendril/hashtable";
import { describe, expect, test } from "vitest";
import { abandon } from "#testing/failure";
import { watch } from "#testing/watch";
import { listen } from "../support/listen.js";
import { counted, order, tableOf } from "../support/rows.js";

const same = (value) => value;
const partners = tableOf({ partner: 0 });
const letters = () => tableOf({ a: 1, b: 2, c: 3, d: 4 });

/** Each leaves out the keys in `hidden`, and keeps the others. */
const hiding = {
  filter: (source, hidden) => filter(source, (_value, key) => !hidden.has(key)),
  mapValues: (source, hidden) => mapValues(except(source, hidden), () => "constant"),
  join: (source, hidden) =>
    join(source, partners, (_value, key) => (hidden.has(key) ? "nobody" : "partner")),
  leftJoin: (source, hidden) => leftJoin(except(source, hidden), partners, () => "nobody"),
  intersect: (source, hidden) =>
    intersect(source, except(tableOf({ e: 0, d: 0, c: 0, b: 0, a: 0 }), hidden)),
  except,
};

describe.each(Object.entries(hiding))("%s", (_name, make) => {
  /** The rows' order is set from outside, so that they can move without changing. */
  function ranked(hiddenKeys = "", options = {}) {
    const [ranks, hidden] = [letters(), new HashSet(hiddenKeys)];
    const table = letters();
    const sorted = sortBy(table, (value, key) => ranks.get(key) ?? value, options);
    return { table, ranks, hidden, view: make(sorted, hidden) };
  }

  test("puts a row that enters in its place in a table's order", () => {
    const [table, hidden] = [letters(), new HashSet("ac")];
    const view = make(table, hidden);
    const seen = watch(() => order(view));
    hidden.delete("c");
    hidden.delete("a");
    batch(() => table.delete("b") && table.set("b", 2));
    expect(seen).toEqual(["bd", "bcd", "abcd", "acdb"]);
  });

  test("has a sorted page's order as rows move", () => {
    const table = letters();
    const view = make(sortBy(table, same, { limit: 3 }), new HashSet());
    const seen = watch(() => order(view));
    table.set("a", 2.5).set("d", 0);
    expect(seen).toEqual(["abc", "bac", "dba"]);
  });

  test("wakes those who iterate for a move, and nobody else", () => {
    const { ranks, view } = ranked();
    const iterating = [
      () => [...view],
      () => [...view.keys()],
      () => [...view.values()],
      () => view.forEach(same),
    ].map(watch);
    const [others, lists] = [watch(() => [view.size, view.get("a"), view.has("a")]), listen(view)];
    ranks.set("a", 9);
    expect(order(view)).toBe("bcda");
    expect(iterating.map((seen) => seen.length)).toEqual([2, 2, 2, 2]);
    expect([others.length, lists]).toEqual([1, []]);
  });

  test("wakes nobody for a move that leaves its own order as it was", () => {
    const { ranks, view } = ranked("b");
    const seen = watch(() => order(view));
    ranks.set("a", 2.5).set("b", 9).set("d", 10);
    batch(() => ranks.set("a", 5).set("c", 6));
    expect(seen).toEqual(["acd"]);
  });

  test("turns round with its source, and back if the transaction fails", () => {
    const descending = signal(false);
    const { view } = ranked("b", { descending });
    const seen = watch(() => order(view));
    abandon(() => {
      descending.set(true);
      expect(order(view)).toBe("dca");
    });
    descending.set(true);
    expect(seen).toEqual(["acd", "dca"]);
  });

  test("hands its order on to a take", () => {
    const { ranks, view } = ranked("b");
    const first = take(view, { limit: 2 });
    const seen = watch(() => order(first));
    ranks.set("d", 0).set("a", -1).set("a", 9);
    expect(seen).toEqual(["ac", "da", "ad", "dc"]);
  });

  test("keeps its last order once it has stopped", () => {
    const { ranks, view } = ranked("b");
    ranks.set("a", 9);
    view.stop();
    ranks.set("d", 0);
    expect(order(view)).toBe("cda");
  });

  /** The keys that a loop visits, if it calls `visit` for each. */
  function loop(view, visit) {
    let visited = "";
    for (const key of view.keys()) {
      visited += key;
      if (visited.length > 20) break;
      visit(key);
    }
    return visited;
  }

  test("a loop that moves each row to the end visits it once", () => {
    const { ranks, view } = ranked();
    expect(loop(view, (key) => ranks.update(key, (rank) => rank + 10))).toBe("abcd");
  });

  test("a loop visits a row that has moved behind it", () => {
    const { ranks, view } = ranked();
    const visited = loop(view, (key) => key === "b" && ranks.set("c", 0));
    expect([...visited].sort().join("")).toBe("abcd");
  });

  test("a loop visits each row once while its source keeps turning round", () => {
    const descending = signal(false);
    const { view } = ranked("", { descending });
    const visited = loop(view, () => descending.set(!descending.peek()));
    expect([...visited].sort().join("")).toBe("abcd");
  });

  test("a loop skips a row that has left, and visits one that entered ahead of it", () => {
    const { table, view } = ranked();
    expect(loop(view, (key) => key === "a" && table.set("e", 9).delete("b"))).toBe("acde");
  });

  test.each([
    ["a table", same],
    ["a sortBy", (table) => sortBy(table, same)],
  ])("a loop over %s visits at the end a row that entered behind it", (_source, sourceOf) => {
    const hidden = new HashSet("a");
    const view = make(sourceOf(letters()), hidden);
    expect(loop(view, (key) => key === "c" && hidden.delete("a"))).toBe("bcda");
  });

  test("a loop that hides and shows each row ends", () => {
    const { hidden, view } = ranked();
    expect(loop(view, (key) => hidden.add(key).delete(key))).toBe("abcd");
  });
});

test("a loop sees the current value of a row that changed ahead of it", () => {
  const table = letters();
  const seen = [];
  for (const value of mapValues(sortBy(table, same), (n) => n * 10).values()) {
    seen.push(value);
    table.set("d", 5);
  }
  expect(seen).toEqual([10, 20, 30, 50]);
});

test("a row that only moves runs no callback", () => {
  const [descending, map, keep] = [signal(false), counted(same), counted(same)];
  const view = mapValues(filter(sortBy(letters(), same, { descending }), keep), map);
  descending.set(true);
  expect([order(view), keep.calls, map.calls]).toEqual(["dcba", 4, 4]);
});
