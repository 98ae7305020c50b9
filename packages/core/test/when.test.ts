import { getEventListeners } from "node:events";
import { batch, effect, onCleanup, scope, signal, when } from "@tendril/core";
import { expect, test, vi } from "vitest";
import { abandon, fail } from "#testing/failure";
import { survivors } from "#testing/memory";
import { Cell } from "./support/cell.js";

test("resolves with the first truthy result, and then runs no more", async () => {
  const cell = new Cell(0);
  const check = vi.fn(() => cell.get());
  const result = when(check);
  for (const value of ["", "first", "second"]) cell.set(value);
  expect([await result, check.mock.calls.length, cell.isWatched]).toEqual(["first", 3, false]);
});

test("a test that holds already subscribes to nothing", async () => {
  const cell = new Cell(7);
  const result = when(() => cell.get());
  expect([cell.isWatched, await result]).toEqual([false, 7]);
});

test("does not see a value that was abandoned, or set back", async () => {
  const count = signal(0);
  const result = when(() => count.get());
  abandon(() => count.set(1));
  batch(() => [count.set(2), count.set(0)]);
  count.set(3);
  expect(await result).toBe(3);
});

test("does not subscribe the effect that calls it", async () => {
  const count = signal(0);
  const run = vi.fn(() => when(() => count.get()));
  effect(run);
  count.set(1);
  expect([await run.mock.results[0].value, run.mock.calls.length]).toEqual([1, 1]);
});

test("rejects with what the test throws, at once or later, and the writer gets no error", async () => {
  await expect(when(() => fail("at once"))).rejects.toThrow("at once");
  const cell = new Cell(0);
  const result = when(() => cell.get() && fail("later"));
  cell.set(1);
  await expect(result).rejects.toThrow("later");
  expect(cell.isWatched).toBe(false);
});

test("rejects with the signal's reason, and does not run the test if it has aborted", async () => {
  const cell = new Cell(0);
  const controller = new AbortController();
  const result = when(() => cell.get(), controller);
  controller.abort("enough");
  await expect(result).rejects.toBe("enough");
  expect(cell.isWatched).toBe(false);
  await expect(when(() => fail("ran"), controller)).rejects.toBe("enough");
});

test("rejects with an AbortError when its owner stops", async () => {
  const cell = new Cell(0);
  const { signal } = new AbortController();
  let result;
  scope(() => {
    result = when(() => cell.get(), { signal });
  })();
  await expect(result).rejects.toMatchObject({ name: "AbortError" });
  expect([cell.isWatched, getEventListeners(signal, "abort")]).toEqual([false, []]);
});

test("an error in a cleanup of the test goes to onError, and the result stands", async () => {
  const onError = vi.fn();
  let result;
  scope(
    () => {
      result = when(() => onCleanup(() => fail("stuck")) ?? "done");
    },
    { onError },
  );
  expect([await result, onError.mock.calls]).toEqual(["done", [[new Error("stuck")]]]);
});

test("once settled, neither its source, its signal nor its owner holds it", async () => {
  const count = signal(0);
  const controller = new AbortController();
  const made = [];
  const stop = scope(() => {
    const check = () => count.get();
    made.push(new WeakRef(check), new WeakRef(when(check, controller)));
  });
  expect(await survivors(made)).toBe(2);
  count.set(1);
  expect(await survivors(made)).toBe(0);
  expect(getEventListeners(controller.signal, "abort")).toEqual([]);
  stop();
});

test.each([
  [[true], "when: test must be a function, got true"],
  [[async () => false], "when: test must be synchronous, since a promise is always truthy"],
  [[() => true, { signal: 1 }], "when: signal must be an AbortSignal, got 1"],
])("refuses %j", (given, message) => {
  expect(() => when(...given)).toThrow(new TypeError(message));
});
