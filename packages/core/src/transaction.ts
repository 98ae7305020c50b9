import { isThenable, requireFunction } from "./arguments.js";
import { levelViews } from "./derivation.js";
import { activeReader, runUnder } from "./graph/context.js";
import { redirect } from "./graph/links.js";
import { type Derived, Flag, type Link, type Reader } from "./graph/nodes.js";
import { catchUp } from "./graph/unseen.js";
import { Probe, type Question } from "./probe.js";
import { batch, drainViews } from "./scheduler.js";
import { withSavepoint } from "./undo-log.js";

/**
 * A {@link batch} that is undone if its function throws. Signals, properties, models, tables, sets
 * and the synchronous queues are restored, and no effect sees an abandoned value. What was sent out
 * (events, channel items, tasks) is not taken back.
 *
 * A transaction inside another is a savepoint. An error from an effect comes after the commit, and
 * undoes nothing.
 *
 * @param run Makes the writes. It is called at once, and must be synchronous.
 * @returns What `run` returns.
 * @throws What `run` threw, or a `TypeError` if it returned a promise.
 */
export function transaction<T>(run: () => T): T {
  requireFunction("transaction", "run", run);
  return batch(() => {
    levelViews();
    const reader = activeReader;
    const lastBefore = reader?.lastSource;
    try {
      return withSavepoint(() => refusePromise(run()));
    } catch (error) {
      if (reader !== undefined) forgetAbandonedReads(reader, lastBefore);
      throw error;
    }
  });
}

function refusePromise<T>(result: T): T {
  if (!isThenable(result)) return result;
  throw new TypeError(
    "transaction: run must be synchronous, but it returned a promise. Await first, then write",
  );
}

/**
 * A reader that ran a failed transaction may have read its own abandoned writes. It stays subscribed,
 * but the undoing is no change to it: otherwise it would run, fail and be woken again without end.
 */
function forgetAbandonedReads(reader: Reader, lastBefore: Link | undefined): void {
  const links: Link[] = [];
  for (let link = lastBefore; link !== reader.lastSource; ) {
    link = link === undefined ? reader.firstSource : link.nextSource;
    // The reader was stopped meanwhile.
    if (link === undefined) return;
    if (!(link.source.flags & Flag.Busy)) links.push(link);
  }
  if (links.length > 0) drainViews?.();
  for (const { source } of links) if (source.flags & Flag.Computed) (source as Derived).refresh();
  for (const link of links) {
    if (link.source instanceof Probe) askAgain(link, link.source.question);
    else link.seen = link.source.current;
  }
}

/** With a true answer, another reader's failed transaction is no change to this one either. */
function askAgain(link: Link, question: Question): void {
  try {
    if (question.answerNow !== undefined) {
      link.seen = runUnder(undefined, () => question.answerNow?.());
      if (link.seen instanceof Probe) redirect(link, link.seen);
      return;
    }
  } catch {
    // It has no answer at present, so any later write counts as a change.
  }
  catchUp(link);
}
