import { batch, computed, signal } from "@tendril/core";
import { sortBy } from "@tendril/hashtable";
import { Temporal } from "temporal-polyfill";
import { describe, expect, test } from "vitest";
import { abandon, fail } from "#testing/failure";
import { watch } from "#testing/watch";
import { listen } from "../support/listen.js";
import { counted, numbered, order, tableOf } from "../support/rows.js";
import { warnings } from "../support/warnings.js";

const same = (value) => value;
const byNumber = (a, b) => a - b;

describe("a Readable option orders the rows again, and calls no keyOf", () => {
  test("descending, with ties in their order of arrival and missing values last", () => {
    const [descending, keyOf] = [signal(false), counted(same)];
    const table = tableOf({ x: null, a: 2, b: 1, c: 2, d: 3 });
    const view = sortBy(table, keyOf, { descending });
    const [seen, lists] = [watch(() => order(view)), listen(view)];
    descending.set(true);
    expect([keyOf.calls, lists]).toEqual([5, []]);
    table.set("e", 2);
    descending.set(false);
    expect(seen).toEqual(["bacdx", "dacbx", "dacebx", "bacedx"]);
  });

  test("compare", () => {
    const [compare, keyOf] = [signal(byNumber), counted(same)];
    const view = sortBy(tableOf({ a: "10", b: "9", c: "200" }), keyOf, { compare });
    const seen = watch(() => order(view));
    compare.set((a, b) => b - a);
    compare.set((a, b) => a.localeCompare(b));
    expect([seen, keyOf.calls]).toEqual([["bac", "cab", "acb"], 3]);
  });

  test("collator", () => {
    const [collator, keyOf] = [signal(new Intl.Collator("de")), counted(same)];
    const view = sortBy(tableOf({ z: "z", ä: "ä", a: "a" }), keyOf, { collator });
    const seen = watch(() => order(view));
    collator.set(new Intl.Collator("sv"));
    expect([seen, keyOf.calls]).toEqual([["aäz", "azä"], 3]);
  });

  test("under a window, which then shows other rows", () => {
    const [descending, keyOf] = [signal(false), counted(same)];
    const view = sortBy(numbered(1000), keyOf, { descending, offset: 1, limit: 2 });
    const seen = watch(() => view.toArray());
    descending.set(true);
    expect([seen, keyOf.calls]).toEqual([
      [
        [1, 2],
        [998, 997],
      ],
      1000,
    ]);
  });

  test("together with changed rows, and not at all if the transaction fails", () => {
    const [table, descending] = [numbered(4), signal(false)];
    const view = sortBy(table, same, { descending });
    const seen = watch(() => order(view));
    const change = () => [table.set(1, 9).delete(2), descending.set(true), table.set(4, -1)];
    abandon(() => expect(change() && order(view)).toBe("1304"));
    batch(change);
    expect(seen).toEqual(["0123", "1304"]);
  });

  test("and wakes nobody if the order comes out the same", () => {
    const compare = signal(byNumber);
    const view = sortBy(numbered(4), same, { compare });
    const seen = watch(() => view.toArray());
    compare.set((a, b) => 2 * (a - b));
    expect(seen).toHaveLength(1);
  });

  test.each([
    ["compare", 5, byNumber],
    ["collator", "en", new Intl.Collator("en")],
  ])(
    "a bad %s is refused as a value, and is the view's error from a Readable",
    (option, bad, good) => {
      expect(() => sortBy(numbered(3), same, { [option]: bad })).toThrow(TypeError);
      const [table, dial] = [numbered(3), signal(good)];
      const view = sortBy(table, same, { [option]: dial, name: "mine" });
      dial.set(bad);
      table.set(0, 9);
      expect(() => view.size).toThrow(`sortBy "mine": ${option} must be`);
      dial.set(good);
      expect(order(view)).toBe("120");
    },
  );

  test("the error of a Readable, or of the comparator that it gives, is the view's", () => {
    const dial = signal(byNumber);
    const view = sortBy(numbered(3), same, {
      compare: computed(() => dial.get() ?? fail("option")),
    });
    dial.set(null);
    expect(() => view.size).toThrow("option");
    dial.set(() => fail("comparator"));
    expect(() => view.size).toThrow("comparator");
    dial.set((a, b) => b - a);
    expect(order(view)).toBe("210");
  });

  test("a Readable that gives no comparator is an error, and not the natural order", () => {
    const compare = signal((a, b) => b - a);
    const view = sortBy(numbered(3), same, { compare });
    compare.set(undefined);
    expect(() => view.size).toThrow("sortBy: compare must be a function, got undefined");
    compare.set(byNumber);
    expect(order(view)).toBe("012");
  });
});

describe("collator", () => {
  const collator = new Intl.Collator("en", { numeric: true, sensitivity: "base" });
  const sorted = (values, options) =>
    sortBy(
      numbered(values.length, (index) => values[index]),
      same,
      { collator, ...options },
    ).toArray();

  test("leaves missing values last, and not among the names that start with n", () => {
    const names = ["Zoe", null, "nora", "Émile", undefined, "Olga", "ada"];
    expect(sorted(names)).toEqual(["ada", "Émile", "nora", "Olga", "Zoe", null, undefined]);
    expect(sorted(names, { descending: true })).toEqual([
      "Zoe",
      "Olga",
      "nora",
      "Émile",
      "ada",
      null,
      undefined,
    ]);
  });

  test("compares strings inside arrays, and leaves other kinds in the natural order", () => {
    expect(sorted([["B", 1], ["a", null], "file10", ["A", 2], "file9", 10, -9])).toEqual([
      -9,
      10,
      "file9",
      "file10",
      ["A", 2],
      ["a", null],
      ["B", 1],
    ]);
  });

  test("leaves strings that it finds equal in their order of arrival", () => {
    expect(sorted(["e", "É", "E", "d"])).toEqual(["d", "e", "É", "E"]);
  });

  test("cannot be given with compare", () => {
    for (const options of [
      { compare: byNumber },
      { compare: signal(byNumber), collator: signal(collator) },
    ]) {
      expect(() => sorted([], options)).toThrow(TypeError);
      expect(() => sorted([], options)).toThrow(/collator.*compare|compare.*collator/);
    }
  });
});

describe("a compare that reads reactive state", () => {
  test("warns once for each view, and says to pass a Readable", () => {
    const [printed, table, direction] = [warnings(), numbered(50), signal(1)];
    const compare = (a, b) => direction.get() * (a - b);
    sortBy(table, same, { compare, name: "first" });
    direction.set(-1);
    table.set(1, 70).set(2, 80);
    expect(printed).toEqual([expect.stringMatching(/sortBy "first".*Readable/s)]);
    sortBy(table, same, { compare: signal(compare), limit: 3, name: "second" });
    expect(printed.slice(1)).toEqual([expect.stringContaining('sortBy "second"')]);
  });

  test("warns when it first reads, however late that is", () => {
    const [printed, table, weights] = [warnings(), numbered(50), tableOf({})];
    sortBy(table, same, { compare: (a, b) => (a === 99 || b === 99 ? weights.size : 0) + a - b });
    expect(printed).toEqual([]);
    table.set(3, 99);
    expect(printed).toHaveLength(1);
  });

  test("does not warn for peek, for a Readable option, or for what keyOf reads", () => {
    const [printed, direction] = [warnings(), signal(1)];
    const doubled = computed(() => direction.get() * 2);
    const compare = (a, b) => direction.peek() * doubled.peek() * (a - b);
    const descending = computed(() => direction.get() < 0);
    const view = sortBy(numbered(5), (n) => n + direction.get(), { compare, descending });
    direction.set(-1);
    expect([order(view), printed]).toEqual(["43210", []]);
  });
});

test("Temporal keys are in order of time, and a mixture is the view's error until it is mended", () => {
  const day = (number) => new Temporal.PlainDate(2024, 1, number);
  const table = tableOf({ a: day(3), x: null, b: day(1), c: day(2) });
  const [view, latest] = [sortBy(table, same), sortBy(table, same, { descending: true, limit: 2 })];
  expect([order(view), order(latest)]).toEqual(["bcax", "ac"]);
  for (const stranger of [new Date(0), 5, day(1).toPlainDateTime()]) {
    table.set("d", stranger);
    for (const failed of [view, latest]) expect(() => failed.size).toThrow(TypeError);
  }
  table.set("d", day(4));
  expect([order(view), order(latest)]).toEqual(["bcadx", "da"]);
});
