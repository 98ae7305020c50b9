import { transaction } from "@tendril/core";

/** Throws, where only an expression fits. A string becomes the message of an `Error`. */
export function fail(error: unknown): never {
  throw typeof error === "string" ? new Error(error) : error;
}

/** A function that throws this very value. */
export function throwing(error: unknown): () => never {
  return () => {
    throw error;
  };
}

/** What `run` throws. The test fails if it throws nothing. */
export function thrownBy(run: () => unknown): unknown {
  try {
    run();
  } catch (error) {
    return error;
  }
  throw new Error("Nothing was thrown");
}

/** Runs `body` in a transaction that then fails. The test fails if any other error comes out. */
export function abandon(body: () => unknown): void {
  const reason = new Error("abandoned");
  const error = thrownBy(() =>
    transaction(() => {
      body();
      throw reason;
    }),
  );
  if (error !== reason) throw error;
}
