import { isThenable, requireFunction } from "./arguments.js";
import { batch } from "./scheduler.js";
import { withSavepoint } from "./undo-log.js";

/**
 * A {@link batch} that is undone if its function throws. Signals, properties, models, tables, sets
 * and the synchronous queues are restored, and no effect sees an abandoned value. What was sent out
 * (events, channel items, tasks) is not taken back.
 *
 * A transaction inside another is a savepoint. An error from an effect comes after the commit, and
 * undoes nothing.
 *
 * @returns What `run` returns.
 * @throws What `run` threw, or a `TypeError` if it returned a promise.
 */
export function transaction<T>(run: () => T): T {
  requireFunction("transaction", "run", run);
  return batch(() =>
    withSavepoint(() => {
      const result = run();
      if (isThenable(result)) {
        throw new TypeError(
          "transaction: run must be synchronous, but it returned a promise. Await first, then write",
        );
      }
      return result;
    }),
  );
}
