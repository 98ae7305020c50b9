import { effect, transaction } from "@tendril/core";

/** The results of `read`, one for each run of an effect that calls it. */
export function watch(read) {
  const seen = [];
  effect(() => void seen.push(read()));
  return seen;
}

/** The lists that a table's `onChange` gives from now on. */
export function listen(table) {
  const lists = [];
  table.onChange((changes) => lists.push(changes));
  return lists;
}

/** Runs `body` in a transaction that then fails. */
export function abandon(body) {
  const reason = new Error("abandoned");
  try {
    transaction(() => {
      body();
      throw reason;
    });
  } catch (error) {
    if (error !== reason) throw error;
  }
}

export function fail(message) {
  throw new Error(message);
}
