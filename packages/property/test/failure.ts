import { transaction } from "@tendril/core";

/** What `run` throws. */
export function thrownBy(run) {
  try {
    run();
  } catch (error) {
    return error;
  }
  throw new Error("Nothing was thrown");
}

/** Runs `writes` in a transaction that then fails. */
export function rollBack(writes) {
  const failure = new Error("roll back");
  const thrown = thrownBy(() =>
    transaction(() => {
      writes();
      throw failure;
    }),
  );
  if (thrown !== failure) throw thrown;
}
