import * as core from "@tendril/core";
import { expect, test, vi } from "vitest";
import { thrownBy } from "#testing/failure";

const { batch, computed, detached, effect, onCleanup, scope, signal, transaction, untracked } =
  core;

test.each([
  ["computed: compute must be a function, got 1", () => computed(1)],
  ['computed "sum": compute must be a function, got null', () => computed(null, { name: "sum" })],
  ["computed: options must be an object, got a function", () => computed(Date, Object.is)],
  ["signal: options must be an object, got null", () => signal(0, null)],
  ["signal: name must be a string, got 5n", () => signal(0, { name: 5n })],
  [
    'signal "n": equals must be a function, got false',
    () => signal(0, { name: "n", equals: false }),
  ],
  ["effect: run must be a function, got undefined", () => effect()],
  ["batch: run must be a function, got an array", () => batch([])],
  ["transaction: run must be a function, got an object", () => transaction(Object.create(null))],
  ["untracked: run must be a function, got an object", () => untracked(signal(0))],
  ["detached: run must be a function, got Symbol(s)", () => detached(Symbol("s"))],
  ['scope: run must be a function, got "text"', () => scope("text")],
  ["scope: onError must be a function, got true", () => scope(Date, { onError: true })],
  ["onCleanup: cleanup must be a function, got 0", () => scope(() => onCleanup(0))],
  ["subscribe: listener must be a function, got an object", () => signal(0).subscribe({})],
  ["update: change must be a function, got 2", () => signal(0).update(2)],
])("%s", (message, call) => {
  expect(thrownBy(call)).toStrictEqual(new TypeError(message));
});

test("a message quotes only the start of a long string", () => {
  expect(() => batch("x".repeat(1000))).toThrow(/got "x{60}…"$/);
});

test("a scope with bad options does not run its function", () => {
  const run = vi.fn();
  expect(() => scope(run, "options")).toThrow(TypeError);
  expect(run).not.toHaveBeenCalled();
});

test("changing the options afterwards has no effect", () => {
  const count = signal(1);
  const options = { equals: Object.is };
  const copy = computed(() => count.get(), options);
  copy.get();
  options.equals = () => true;
  count.set(2);
  expect(copy.get()).toBe(2);
});
