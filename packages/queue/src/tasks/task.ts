import { detached } from "@tendril/core";
import {
  type Abortable,
  type AsyncContext,
  captureContext,
  follow,
  LONGEST_DELAY,
  unfollow,
} from "@tendril/core/internal";
import { timeoutError } from "../errors.js";
import { ListNode } from "../storage/linked-list.js";

/** What a task is given when it starts. */
export interface TaskContext {
  /** Aborts when the task times out, or the signal that it was added with aborts. */
  readonly signal: AbortSignal;
}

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

/** What may end a task early. */
export interface Limits {
  readonly signal: AbortSignal | undefined;
  readonly timeout: number;
  timer?: ReturnType<typeof setTimeout>;
}

/**
 * One call of `add`, from then until its promise settles. A long line of tasks costs more in garbage
 * collection than in anything else, so a task is kept small, and is its own node of that line.
 */
export class Task extends ListNode<Task> implements Abortable {
  readonly promise: Promise<unknown>;
  private context: Context | undefined = undefined;
  /** The async context of its `add`, while it waits. Whoever frees a slot has another. */
  private origin: AsyncContext | undefined = captureContext();
  /** Settles the promise, and is gone once it has. */
  private resolve: ((outcome: unknown) => void) | undefined = undefined;

  constructor(
    private readonly supervisor: Supervisor,
    readonly work: (context: TaskContext) => unknown,
    private readonly limits: Limits | undefined,
  ) {
    super();
    this.promise = new Promise((resolve) => {
      this.resolve = resolve;
    });
    if (this.signal !== undefined) follow(this.signal, this);
  }

  get signal(): AbortSignal | undefined {
    return this.limits?.signal;
  }

  /** Runs the work. Even a result that is ready ends the task in a microtask, never in here. */
  start(): void {
    const { origin } = this;
    this.origin = undefined;
    origin?.runInAsyncScope(this.run, this);
  }

  private run(): void {
    const { work, limits } = this;
    this.context = new Context();
    if (limits !== undefined && limits.timeout !== Infinity) this.setTimer(limits, limits.timeout);
    const fail = (error: unknown): void => this.complete(failure(error));
    try {
      Promise.resolve(work(this.context)).then((value) => this.complete(value), fail);
    } catch (error) {
      queueMicrotask(() => fail(error));
    }
  }

  abort(reason: unknown): void {
    const { context } = this;
    if (!this.end(failure(reason))) return;
    // The task hears of it before the next one starts, so that it can let go of what they share.
    if (context !== undefined) detached(() => Context.controllerOf(context).abort(reason));
    this.supervisor.advance();
  }

  /** Rejects a task that has not started, and leaves it to the caller to advance the queue. */
  refuse(reason: unknown): void {
    this.end(failure(reason));
  }

  private complete(outcome: unknown): void {
    if (this.end(outcome)) this.supervisor.advance();
  }

  /** Settles the promise and lets go of everything. Returns `false` if that was done before. */
  private end(outcome: unknown): boolean {
    const { resolve, limits } = this;
    if (resolve === undefined) return false;
    this.resolve = this.context = this.origin = undefined;
    if (limits?.timer !== undefined) clearTimeout(limits.timer);
    if (limits?.signal !== undefined) unfollow(limits.signal, this);
    this.supervisor.release(this);
    resolve(outcome);
    return true;
  }

  private setTimer(limits: Limits, delay: number): void {
    const onTime = (): void =>
      delay > LONGEST_DELAY
        ? this.setTimer(limits, delay - LONGEST_DELAY)
        : this.abort(timeoutError(this.supervisor.subject, limits.timeout));
    limits.timer = setTimeout(onTime, Math.min(delay, LONGEST_DELAY));
  }
}

/** A promise that is resolved with this rejects, a microtask later. So no task keeps a `reject`. */
function failure(error: unknown): unknown {
  // biome-ignore lint/suspicious/noThenProperty: it is meant to be adopted by a promise
  return { then: (_: unknown, reject: (error: unknown) => void) => reject(error) };
}
