import { requireFunction } from "./arguments.js";
import { bypassHandlers, combine, isStackOverflow, unhandled } from "./errors.js";
import { isDetached, runUnder } from "./graph/context.js";
import { finishMarking, halfMarked } from "./graph/marking.js";
import { countCopy } from "./single-copy.js";

// Here, because every use of the graph includes this module, whatever a bundler drops.
countCopy();

/** Work that is done when the outermost batch ends. It runs with no reader and no owner. */
export interface Job {
  /** The scheduler's count of its runs in this flush. Starts at 0. */
  runs: number;
  /** Does the work, and gives its own errors to `report`. */
  execute(): void;
  /** Called instead of `execute` when the job keeps causing itself. */
  abandon(error: Error): void;
}

/** How often a job, or a view, may lead to its own next run before that is called a cycle. */
export const CYCLE_LIMIT = 100;

const KEPT_QUEUE_LENGTH = 4096;

let depth = 0;
const queue: (Job | undefined)[] = [];
/** For each place in the queue, the place of the job that was running when it was filled, or -1. */
const causes: number[] = [];
let queued = 0;
let running = -1;
/** The jobs that were found to be in a cycle during this flush. */
let abandoned: Set<Job> | undefined;

/** While any view is out of date: the function that brings them all up to date. */
export let drainViews: (() => void) | undefined;

export function setViewDrain(drain: (() => void) | undefined): void {
  drainViews = drain;
}

/** Queues a job. The caller is in a batch, and sees to it that a job is not queued twice. */
export function enqueue(job: Job): void {
  causes[queued] = running;
  queue[queued++] = job;
}

/** Sends the running job to the back of the queue, without counting that as its own doing. */
export function postpone(job: Job): void {
  causes[queued] = causes[running];
  queue[queued++] = job;
  job.runs--;
}

/** Whether the runs that led, one by one, to the running job include too many of its own. */
function causesItself(job: Job): boolean {
  let own = 0;
  let steps = 0;
  for (let place = causes[running]; place >= 0; place = causes[place], steps++) {
    if (queue[place] === job) own++;
  }
  // The longer the walk, the later the next one, so that watching a long chain stays linear.
  job.runs = own < CYCLE_LIMIT ? own + 1 - (steps >> 6) : own;
  return own >= CYCLE_LIMIT;
}

function abandon(job: Job): void {
  const error = new Error(`effect: cycle: it led to its own next run ${CYCLE_LIMIT} times`);
  abandoned ??= new Set();
  // An `onError` that wakes the job would do so again at each report, for ever.
  if (abandoned.has(job)) bypassHandlers(error);
  abandoned.add(job);
  job.abandon(error);
}

function forget(place: number): void {
  (queue[place] as Job).runs = 0;
  queue[place] = undefined;
}

function runJobs(): void {
  drainViews?.();
  while (running + 1 < queued) {
    const job = queue[++running] as Job;
    const queuedBefore = queued;
    try {
      if (++job.runs > CYCLE_LIMIT && causesItself(job)) abandon(job);
      else job.execute();
    } catch (error) {
      // A job that the stack had no room for waits for the next flush. Even asking may overflow.
      running--;
      if (!isStackOverflow(error)) running++;
      throw error;
    }
    drainViews?.();
    // A first run that led to nothing is part of no cycle. Forgetting it now saves a second visit.
    if (queued === queuedBefore && causes[running] < 0) forget(running);
  }
  abandoned = undefined;
  // From the back, so that the queue is sound wherever an overflow ends the loop.
  while (queued > 0) {
    if (queue[running] !== undefined) forget(running);
    queued = running--;
  }
  if (queue.length > KEPT_QUEUE_LENGTH) queue.length = causes.length = 0;
}

function runDue(): void {
  if (halfMarked.length > 0) finishMarking();
  if (queued === 0 && drainViews === undefined) return;
  depth++;
  try {
    if (isDetached()) runJobs();
    else runUnder(undefined, runJobs);
  } finally {
    depth--;
  }
}

/** Outside any batch, runs what is due and throws the errors that nobody handled. */
export function flush(): void {
  if (depth > 0) return;
  runDue();
  if (unhandled.length > 0) throw combine(unhandled.splice(0));
}

/** As {@link flush}, for a write that must complete: errors are thrown from a microtask. */
export function flushQuietly(): void {
  try {
    flush();
  } catch (error) {
    queueMicrotask(() => {
      throw error;
    });
  }
}

/** Flushes after a failure. Returns the error to throw, for `errors` and any that the flush gave. */
export function flushAfter(errors: readonly unknown[]): unknown {
  if (depth > 0) return combine(errors);
  runDue();
  return combine(errors.concat(unhandled.splice(0)));
}

/** Calls `run(argument)` with flushing held back. The caller flushes afterwards. */
export function hold<A, T>(run: (argument: A) => T, argument: A): T {
  depth++;
  try {
    return run(argument);
  } finally {
    depth--;
  }
}

/**
 * Groups writes, so that effects run once, when the outermost batch ends. Reads inside it are
 * current, and a value that is set and set back wakes nobody.
 *
 * If `run` throws, its writes stand and effects still run. Use {@link transaction} to undo them.
 *
 * @param run Makes the writes. It is called at once.
 * @returns What `run` returns.
 * @throws What `run` threw, or an effect that no `onError` encloses. Several errors make an
 * `AggregateError`.
 */
export function batch<T>(run: () => T): T {
  requireFunction("batch", "run", run);
  let result: T;
  depth++;
  try {
    result = run();
  } catch (error) {
    depth--;
    throw flushAfter([error]);
  }
  depth--;
  flush();
  return result;
}
