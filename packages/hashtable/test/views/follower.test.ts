import { batch, onCleanup, signal } from "@tendril/core";
import { filter, mapValues, sortBy } from "@tendril/hashtable";
import { expect, test } from "vitest";
import { abandon } from "#testing/failure";
import { order, tableOf } from "../support/rows.js";

test("a view made in a batch never meets a row that its source view was about to lose", () => {
  const table = tableOf({ a: 1, b: 2 });
  const source = filter(table, Boolean);
  const met = [];
  batch(() => table.delete("a") && mapValues(source, (_, key) => met.push(key)));
  expect(met).toEqual(["b"]);
});

test("a view that was cut off for a cycle is mended by a value that its rows read", () => {
  const [count, isLooping] = [signal(0), signal(true)];
  const view = mapValues(tableOf({ a: 1 }), () => isLooping.get() && count.set(count.get() + 1));
  expect(() => view.size).toThrow("cycle");
  isLooping.set(false);
  expect(view.get("a")).toBe(false);
});

test.each(["from outside", "by its own callback"])(
  "a view that is stopped %s stops what its rows made, last made first",
  (how) => {
    const table = tableOf({ a: 1, b: 2 });
    const cleaned = [];
    const view = mapValues(table, (_, key) => {
      onCleanup(() => cleaned.push(key));
      if (key === "c" && how === "by its own callback") view.stop();
    });
    table.set("c", 3);
    if (how === "from outside") view.stop();
    expect(cleaned).toEqual(["c", "b", "a"]);
  },
);

test("a long failed transaction keeps the order of the ties that its batch had added", () => {
  const table = tableOf({});
  const view = sortBy(table, () => 0);
  batch(() => {
    table.set("a", 0).set("b", 0);
    abandon(() => {
      table.delete("a");
      for (let value = 1; value < 5000; value++) table.set("b", value);
    });
  });
  expect(order(view)).toBe("ab");
});

test("a view throws the error of the oldest row that is still failing", () => {
  const table = tableOf({ a: "a", b: "b", c: "c" });
  const view = mapValues(table, (message) => {
    if (message !== "") throw new Error(message);
  });
  for (const key of "abc") {
    expect(() => view.size).toThrow(new Error(key));
    table.set(key, "");
  }
  expect(view.size).toBe(3);
});
