import { setImmediate } from "node:timers/promises";
import { vi } from "vitest";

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
