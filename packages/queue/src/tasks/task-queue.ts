import {
  Collection,
  label,
  readOptions,
  readSignal,
  requireFunction,
} from "@tendril/core/internal";
import { DURATION, POSITIVE, PRIORITY, readNumber } from "../arguments.js";
import { type Rate, readRate } from "./rate.js";
import { Runner } from "./runner.js";
import { Task, type TaskContext } from "./task.js";

/** The options of a {@link TaskQueue}. */
export interface TaskQueueOptions {
  /** How many tasks run at once, up to `Infinity`. The default is 1. */
  concurrency?: number;
  /** At most `count` tasks start in any span of `per` milliseconds. By default there is no limit. */
  rate?: Rate;
  /** Names the queue in error messages. */
  name?: string;
}

/** The options of one task. */
export interface TaskOptions {
  /** Higher starts first, and ties start in the order of adding. The default is 0. */
  priority?: number;
  /** Aborts the task, waiting or running. Its promise rejects with the signal's reason. */
  signal?: AbortSignal;
  /** Milliseconds from its start after which it is aborted, with a `TimeoutError`. */
  timeout?: number;
}

/**
 * Runs async work under a limit on concurrency and, if you give one, on rate. Its counts are
 * reactive. A transaction does not undo its operations.
 *
 * A running task that is aborted or times out gives up its slot at once. If it ignores its signal,
 * it runs on outside the limit.
 *
 * @example
 * ```ts
 * const downloads = new TaskQueue({ concurrency: 4 });
 * effect(() => console.log(`${downloads.waiting} to go`));
 * const response = await downloads.add(({ signal }) => fetch(url, { signal }), { timeout: 5000 });
 * ```
 */
export class TaskQueue extends Collection {
  readonly #runner: Runner;

  /**
   * @param options The limits on concurrency and rate, and a name for error messages.
   * @throws TypeError or RangeError for a bad option.
   */
  constructor(options?: TaskQueueOptions) {
    super(TaskQueue.#contents);
    const { concurrency = 1, rate, name } = readOptions("TaskQueue", options);
    const subject = label("TaskQueue", name);
    readNumber(subject, "concurrency", concurrency, POSITIVE);
    this.#runner = new Runner(subject, concurrency, readRate(subject, rate));
  }

  /** @hidden */
  get [Symbol.toStringTag](): string {
    return "TaskQueue";
  }

  /** The number of tasks that have not started. Reactive. */
  get waiting(): number {
    return this.#runner.waiting.get();
  }

  /** The number of tasks that hold a slot. Reactive. */
  get running(): number {
    return this.#runner.running.get();
  }

  /** Whether tasks are being kept from starting. Reactive. */
  get isPaused(): boolean {
    return this.#runner.isPaused.get();
  }

  /** How many tasks run at once. Raising it starts more now; lowering it stops none. Reactive. */
  get concurrency(): number {
    return this.#runner.concurrency.get();
  }

  set concurrency(concurrency: number) {
    const runner = this.#runner;
    runner.concurrency.overwrite(readNumber(runner.subject, "concurrency", concurrency, POSITIVE));
    runner.advance();
  }

  /**
   * The rate limit, or `undefined` for none. A new one applies at once, and counts the starts that
   * were made under earlier ones. Readers wake when `count` or `per` changes.
   */
  get rate(): Rate | undefined {
    return this.#runner.rate.get();
  }

  set rate(rate: Rate | undefined) {
    this.#runner.setRate(readRate(this.#runner.subject, rate));
  }

  /**
   * Adds a task, and starts it before returning if the limits allow. It runs untracked, with no
   * owner, in the async context of this call, and as a batch up to its first `await`.
   *
   * @param task The work to do. Its context has a signal that aborts when the task should give up.
   * @param options Its priority, its timeout, and a signal that aborts it.
   * @returns The task's result or error. It always settles when the task is aborted or cleared.
   * @throws TypeError or RangeError for a bad argument.
   */
  add<T>(task: (context: TaskContext) => T | PromiseLike<T>, options?: TaskOptions): Promise<T> {
    const runner = this.#runner;
    const { subject } = runner;
    requireFunction(subject, "task", task);
    const signal = readSignal(subject, options);
    const { priority = 0, timeout = Infinity } = readOptions(subject, options);
    readNumber(subject, "priority", priority, PRIORITY);
    readNumber(subject, "timeout", timeout, DURATION);
    if (signal?.aborted) return Promise.reject(signal.reason);
    const isLimited = signal !== undefined || timeout !== Infinity;
    const added = new Task(runner, task, isLimited ? { signal, timeout } : undefined);
    runner.add(added, priority);
    return added.promise as Promise<T>;
  }

  /** Starts no more tasks until `resume`. Those that are running go on. */
  pause(): void {
    this.#runner.isPaused.overwrite(true);
    this.#runner.advance();
  }

  /** Lets tasks start again. */
  resume(): void {
    this.#runner.isPaused.overwrite(false);
    this.#runner.advance();
  }

  /**
   * Rejects the waiting tasks with an `AbortError`, which is not reported as an unhandled rejection.
   * Those that are running go on.
   */
  clear(): void {
    this.#runner.clear();
  }

  /** Resolves when nothing is waiting and nothing is running: at once, if that is so now. */
  onIdle(): Promise<void> {
    return this.#runner.onIdle();
  }

  /** The counts and settings, for `JSON.stringify`. */
  toJSON(): {
    waiting: number;
    running: number;
    concurrency: number;
    isPaused: boolean;
    rate?: Rate;
  } {
    const { waiting, running, concurrency, isPaused, rate } = this;
    return { waiting, running, concurrency, isPaused, ...(rate && { rate }) };
  }

  static #contents(this: TaskQueue): object {
    // biome-ignore lint/complexity/noThisInStatic: it becomes a getter of each instance
    return { ...this.toJSON(), tasks: this.#runner.waitingWork() };
  }
}
