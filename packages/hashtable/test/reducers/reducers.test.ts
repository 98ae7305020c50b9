import { batch, signal } from "@tendril/core";
import { aggregate, count, max, mean, min, sum, summarize } from "@tendril/hashtable";
import { describe, expect, test } from "vitest";
import { abandon, fail } from "#testing/failure";
import { range } from "#testing/range";
import { watch } from "#testing/watch";
import { contents, counted, numbered, tableOf } from "../support/rows.js";

const same = (value) => value;
const all = { rows: count(), sum: sum(same), mean: mean(same), min: min(same), max: max(same) };

/** A table, and a function that reads one reducer's result over it. */
function reduce(values, reducer) {
  const table = numbered(values.length, (index) => values[index]);
  const summary = summarize(table, { result: reducer });
  return [table, () => summary.get().result];
}

test("with no input, count and sum give 0 and the others undefined", () => {
  const none = { sum: 0, mean: undefined, min: undefined, max: undefined };
  expect(summarize(tableOf({}), all).get()).toStrictEqual({ rows: 0, ...none });
  expect(summarize(tableOf({ a: null }), all).get()).toStrictEqual({ rows: 1, ...none });
});

test("null and undefined are skipped, coming and going", () => {
  const table = tableOf({ a: 1, b: null, c: undefined, d: 3 });
  const summary = summarize(table, all);
  expect(summary.get()).toEqual({ rows: 4, sum: 4, mean: 2, min: 1, max: 3 });
  table.set("b", 8).set("a", null).delete("c");
  expect(summary.get()).toEqual({ rows: 3, sum: 11, mean: 5.5, min: 3, max: 8 });
});

test.each([sum, mean, min, max])("%o gives select the value and the key", (reducer) => {
  const [, result] = reduce(
    [5],
    reducer((value, key) => value + key + 1),
  );
  expect(result()).toBe(6);
  expect(() => reducer("delay")).toThrow(
    new TypeError(`${reducer.name}: select must be a function, got "delay"`),
  );
});

describe("sum and mean", () => {
  test("give 6 again after 1e17 has come and gone", () => {
    const [table, total] = reduce([1, 2, 3], sum(same));
    table.set(0, 1e17).set(0, 1);
    expect(total()).toBe(6);
  });

  test("give exactly 0 after 0.1, 0.2 and 0.3 have come and gone", () => {
    const [table, total] = reduce([0.1, 0.2, 0.3], sum(same));
    expect(total()).toBe(0.6);
    for (const key of range(3)) table.delete(key);
    expect(total()).toBe(0);
  });

  test("divide the exact sum by the number of inputs", () => {
    expect(reduce([1e17, 3, -1e17, null], mean(same))[1]()).toBe(1);
  });

  test("feel NaN and infinities only while they are there", () => {
    const [table, total] = reduce([1], sum(same));
    const seen = watch(total);
    const infinity = Number.POSITIVE_INFINITY;
    table.set(1, infinity).set(2, -infinity).set(1, 0).set(2, Number.NaN).delete(2);
    expect(seen).toEqual([1, infinity, Number.NaN, -infinity, Number.NaN, 1]);
  });

  test.each([
    ["12", '"12"'],
    [12n, "12n"],
    [true, "true"],
  ])("make %o its row's TypeError", (input, text) => {
    for (const reducer of [sum, mean]) {
      const [table, result] = reduce([4], reducer(same));
      table.set(1, input);
      expect(result).toThrow(
        new TypeError(`${reducer.name}: an input must be a number, null or undefined, got ${text}`),
      );
      table.set(1, null);
      expect(result()).toBe(4);
    }
  });
});

describe("min and max", () => {
  test("use the natural order, and skip its missing values", () => {
    const values = [Number.NaN, "a", new Date(Number.NaN), 2n, [1], new Date(0), 3, null];
    expect([min, max].map((reducer) => reduce(values, reducer(same))[1]())).toEqual([2n, [1]]);
  });

  test("keep an extreme until its last copy leaves, without selecting again", () => {
    const select = counted(same);
    const [table, least] = reduce([1, 1, 5, 3], min(select));
    const seen = watch(least);
    for (const key of [0, 1, 3, 2]) table.delete(key);
    expect([seen, select.calls]).toEqual([[1, 3, 5, undefined], 4]);
  });

  test("give the zero that is there", () => {
    const [table, least] = reduce([0, -0], min(same));
    table.delete(0);
    expect(least()).toBe(-0);
  });

  test("follow a date or an array that is mutated and set again", () => {
    const [early, late] = [new Date(1), [new Date(2), null]];
    const table = tableOf({ early, late, other: new Date(5) }, { equals: () => false });
    const summary = summarize(table, { least: min(same), most: max(same) });
    early.setTime(9);
    table.set("early", early).delete("late");
    expect(summary.get()).toEqual({ least: new Date(5), most: new Date(9) });
  });

  test("make an input with no natural order its row's TypeError", () => {
    const [table, least] = reduce([{}], min(same));
    expect(least).toThrow(/has no natural order/);
    table.set(0, 1);
    expect(least()).toBe(1);
  });
});

describe("a user's reducer", () => {
  /** Lists its inputs. `hook` sees each call of a method. */
  const listing = (hook = () => {}) => ({
    select: same,
    start() {
      hook("start");
      const inputs = [];
      return {
        add(input) {
          inputs.push(input);
          hook("add", input);
        },
        remove(input) {
          hook("remove", input);
          inputs.splice(inputs.indexOf(input), 1);
        },
        result() {
          hook("result");
          return inputs.toSorted().map(String).join();
        },
      };
    },
  });

  test("is started once for each group, and told only of what changes", () => {
    const calls = [];
    const table = tableOf({ a: 1, b: 2, c: 3 });
    const list = listing((...call) => calls.push(call.join(" ")));
    const view = aggregate(table, (value) => value % 2, { list });
    expect(calls.splice(0).filter((call) => call === "start")).toHaveLength(2);
    batch(() => table.set("a", 5).set("a", 7).delete("c"));
    expect(calls.sort()).toEqual(["add 7", "remove 1", "remove 3", "result"]);
    expect(contents(view)).toEqual({ 0: { list: "2" }, 1: { list: "7" } });
  });

  test("is given null and undefined too", () => {
    expect(reduce([null, undefined], listing())[1]()).toBe("null,undefined");
  });

  test("has its select called as a method and tracked, and the rest untracked", () => {
    const [factor, other] = [signal(1), signal(0)];
    const hook = counted(() => other.get());
    const reducer = {
      ...listing(hook),
      factor,
      select(value) {
        return value * this.factor.get();
      },
    };
    const [table, result] = reduce([1, 2], reducer);
    factor.set(3);
    expect(result()).toBe("3,6");
    const runs = watch(() =>
      abandon(() => {
        table.set(0, 4);
        table.delete(0);
        summarize(table, { reducer }).stop();
      }),
    );
    hook.calls = 0;
    other.set(1);
    expect([hook.calls, runs.length]).toEqual([0, 1]);
  });

  test.each(["start", "add", "result"])(
    "whose %s throws fails the view until it does not",
    (at) => {
      let isBroken = true;
      const [table, result] = reduce(
        [1, 2],
        listing((method) => isBroken && method === at && fail("broken")),
      );
      table.set(2, 3);
      expect(result).toThrow("broken");
      isBroken = false;
      table.set(0, 4);
      expect(result()).toBe("2,3,4");
    },
  );

  test("whose remove throws is started afresh from the remembered inputs", () => {
    const [table, result] = reduce(
      [1, 2, 3],
      listing((method) => method === "remove" && fail("cannot remove")),
    );
    table.delete(1);
    abandon(() => table.set(5, 5) && result());
    expect(result()).toBe("1,3");
  });
});
