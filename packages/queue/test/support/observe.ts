import { setImmediate } from "node:timers/promises";
import { effect, transaction } from "@tendril/core";
import { expect, vi } from "vitest";

/** Every value that an effect over `read` has seen, from now on. */
export function watch(read) {
  const seen = [];
  effect(() => {
    seen.push(read());
  });
  return seen;
}

/** A promise's state, which can be read at any time. */
export function follow(promise) {
  const outcome = { state: "pending", value: undefined };
  promise.then(
    (value) => Object.assign(outcome, { state: "fulfilled", value }),
    (value) => Object.assign(outcome, { state: "rejected", value }),
  );
  return outcome;
}

/** Lets every promise that can settle do so. */
export const settle = () => setImmediate();

/** The errors that `work` leaves to be thrown from microtasks. */
export function deferredErrors(work) {
  const errors = [];
  const spy = vi.spyOn(globalThis, "queueMicrotask").mockImplementation((task) => {
    try {
      task();
    } catch (error) {
      errors.push(error);
    }
  });
  try {
    work();
  } finally {
    spy.mockRestore();
  }
  return errors;
}

export function fail(error = new Error("failed")): never {
  throw error;
}

/** Does `work` in a transaction that then fails. */
export function undone(work) {
  const abandon = () => {
    work();
    fail(new Error("abandoned"));
  };
  expect(() => transaction(abandon)).toThrow("abandoned");
}
