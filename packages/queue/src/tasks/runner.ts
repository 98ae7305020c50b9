import { compare, detached } from "@tendril/core";
import { flushQuietly, hold, isDetached, Signal } from "@tendril/core/internal";
import { timeoutError } from "../errors.js";
import { Heap } from "../storage/heap.js";
import { HeapMarker } from "../storage/heap-rows.js";
import type { Supervisor, Task } from "./task.js";

/** How deep tasks start inside tasks that add them. Deeper ones start once the adder returns. */
const DEEPEST_START = 32;

const ignore = (): void => {};

/** Decides which task starts when, and keeps the counts. No transaction undoes any of it. */
export class Runner implements Supervisor {
  readonly waiting = new Signal(0);
  readonly running = new Signal(0);
  readonly isPaused = new Signal(false);
  readonly concurrency: Signal<number>;
  private readonly line = new Heap<Task>({ compare, direction: 1 });
  private idleWaiters: (() => void)[] = [];
  private depth = 0;

  constructor(
    readonly subject: string,
    concurrency: number,
  ) {
    this.concurrency = new Signal(concurrency);
  }

  private get isIdle(): boolean {
    return this.line.size === 0 && this.running.peek() === 0;
  }

  private get canStart(): boolean {
    return (
      this.line.size > 0 && this.running.peek() < this.concurrency.peek() && !this.isPaused.peek()
    );
  }

  add(task: Task, priority: number): void {
    if (task.signal !== undefined) task.marker = new HeapMarker();
    this.line.push(task, -priority, task.marker);
    this.waiting.overwrite(this.line.size);
    this.advance();
  }

  clear(): void {
    const reason = new DOMException(`${this.subject}: the task was cleared`, "AbortError");
    while (this.line.size > 0) {
      const task = this.takeAt(0);
      // Whoever clears has dealt with it: it must not count as an unhandled rejection.
      task.promise.catch(ignore);
      task.refuse(reason);
    }
    this.advance();
  }

  onIdle(): Promise<void> {
    if (this.isIdle) return Promise.resolve();
    return new Promise((resolve) => this.idleWaiters.push(resolve));
  }

  release({ hasStarted, marker }: Task): void {
    if (hasStarted) this.running.overwrite(this.running.peek() - 1);
    else if (marker !== undefined && this.line.has(marker)) this.takeAt(marker.place);
  }

  advance(): void {
    // Effects wait, so that they see no count that is about to change, and cannot jump the line.
    if (this.canStart && this.depth < DEEPEST_START) {
      hold(isDetached() ? startTasks : startTasksDetached, this);
    }
    if (this.idleWaiters.length > 0 && this.isIdle) {
      for (const resolve of this.idleWaiters.splice(0)) resolve();
    }
    flushQuietly();
  }

  timeoutError(timeout: number): unknown {
    return timeoutError(this.subject, timeout);
  }

  startTasks(): void {
    this.depth++;
    try {
      while (this.canStart) {
        const task = this.takeAt(0);
        // Its signal may be aborting now, and have freed this very slot before it got to the task.
        if (task.signal?.aborted) {
          task.refuse(task.signal.reason);
        } else {
          this.running.overwrite(this.running.peek() + 1);
          task.start();
        }
      }
    } finally {
      this.depth--;
    }
  }

  private takeAt(place: number): Task {
    const task = this.line.removeAt(place);
    this.waiting.overwrite(this.line.size);
    return task;
  }
}

function startTasks(runner: Runner): void {
  runner.startTasks();
}

function startTasksDetached(runner: Runner): void {
  detached(() => runner.startTasks());
}
