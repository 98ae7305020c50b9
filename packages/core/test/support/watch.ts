import { effect, transaction } from "@tendril/core";
import { expect } from "vitest";

/** The results of `read`, one for each run of an effect that calls it. */
export function watch(read) {
  const seen = [];
  effect(() => void seen.push(read()));
  return seen;
}

/** Runs `body` in a transaction that then fails. */
export function abandon(body) {
  const reason = new Error("abandoned");
  const error = thrownBy(() =>
    transaction(() => {
      body();
      throw reason;
    }),
  );
  expect(error).toBe(reason);
}

export function thrownBy(run) {
  try {
    run();
  } catch (error) {
    return error;
  }
  throw new Error("Nothing was thrown");
}

export function fail(error) {
  throw typeof error === "string" ? new Error(error) : error;
}
