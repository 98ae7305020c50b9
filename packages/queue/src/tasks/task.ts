import { detached } from "@tendril/core";
import { timeoutError } from "../errors.js";
import type { ListNode } from "../storage/linked-list.js";
import { type Abortable, follow, unfollow } from "../waiting/abort.js";

/** What a task is given when it starts. */
export interface TaskContext {
  /** Aborts when the task times out, or the signal that it was added with aborts. */
  readonly signal: AbortSignal;
}

/** The longest delay that `setTimeout` takes. It fires at once for a longer one. */
const LONGEST_DELAY = 2 ** 31 - 1;

/** What a task tells its queue. */
export interface Supervisor {
  /** How messages name the queue. */
  readonly subject: string;
  /** Frees its slot or its place in the line. It runs no user code. */
  release(task: Task): void;
  /** Starts what can start now, and lets effects run. */
  advance(): void;
}

/** Makes the signal when it is first read: that costs more than all the rest of a short task. */
class Context implements TaskContext {
  declare readonly signal: AbortSignal;
  #controller: AbortController | undefined;

  // An own property, unlike a getter of the class, survives `fetch(url, { ...context })`.
  static readonly #signal: PropertyDescriptor = {
    enumerable: true,
    get(this: Context): AbortSignal {
      return Context.controllerOf(this).signal;
    },
  };

  constructor() {
    Object.defineProperty(this, "signal", Context.#signal);
  }

  static controllerOf(context: Context): AbortController {
    context.#controller ??= new AbortController();
    return context.#controller;
  }
}

/** One call of `add`, from then until its promise settles. */
export class Task implements Abortable {
  readonly promise: Promise<unknown>;
  /** Its place in the line, while it waits. */
  node: ListNode<Task> | undefined = undefined;
  private context: Context | undefined = undefined;
  private timer: ReturnType<typeof setTimeout> | undefined = undefined;
  private isOver = false;
  declare private resolve: (value: unknown) => void;
  declare private reject: (error: unknown) => void;

  constructor(
    private readonly supervisor: Supervisor,
    private readonly work: (context: TaskContext) => unknown,
    readonly signal: AbortSignal | undefined,
    private readonly timeout: number | undefined,
  ) {
    this.promise = new Promise((resolve, reject) => {
      this.resolve = resolve;
      this.reject = reject;
    });
    if (signal !== undefined) follow(signal, this);
  }

  /** Runs the work. Even a result that is ready ends the task in a microtask, never in here. */
  start(): void {
    const { work } = this;
    this.context = new Context();
    if (this.timeout !== undefined) this.setTimer(this.timeout, this.timeout);
    const fail = (error: unknown): void => this.complete(this.reject, error);
    try {
      const result = Promise.resolve(work(this.context));
      result.then((value) => this.complete(this.resolve, value), fail);
    } catch (error) {
      queueMicrotask(() => fail(error));
    }
  }

  abort(reason: unknown): void {
    const { context } = this;
    if (!this.end(this.reject, reason)) return;
    // The task hears of it before the next one starts, so that it can let go of what they share.
    if (context !== undefined) detached(() => Context.controllerOf(context).abort(reason));
    this.supervisor.advance();
  }

  /** Rejects a task that has not started, and leaves it to the caller to advance the queue. */
  refuse(reason: unknown): void {
    this.end(this.reject, reason);
  }

  private complete(settle: (outcome: unknown) => void, outcome: unknown): void {
    if (this.end(settle, outcome)) this.supervisor.advance();
  }

  /** Settles the promise and lets go of everything. Returns `false` if that was done before. */
  private end(settle: (outcome: unknown) => void, outcome: unknown): boolean {
    if (this.isOver) return false;
    this.isOver = true;
    this.context = undefined;
    if (this.timer !== undefined) clearTimeout(this.timer);
    if (this.signal !== undefined) unfollow(this.signal, this);
    this.supervisor.release(this);
    settle(outcome);
    return true;
  }

  private setTimer(timeout: number, delay: number): void {
    this.timer =
      delay > LONGEST_DELAY
        ? setTimeout(() => this.setTimer(timeout, delay - LONGEST_DELAY), LONGEST_DELAY)
        : setTimeout(() => this.abort(timeoutError(this.supervisor.subject, timeout)), delay);
  }
}
