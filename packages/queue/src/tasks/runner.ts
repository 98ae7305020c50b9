import { Alarm, flushQuietly, hold, isDetached, runUnder, Signal } from "@tendril/core/internal";
import { TieredList } from "../storage/tiered-list.js";
import { type Rate, StartLog } from "./rate.js";
import type { Supervisor, Task } from "./task.js";

/** How deep tasks start inside tasks that add them. Deeper ones start once the adder returns. */
const DEEPEST_START = 32;

const ignore = (): void => {};

/** Decides which task starts when, and keeps the counts. No transaction undoes any of it. */
export class Runner implements Supervisor {
  readonly waiting: Signal<number>;
  readonly running: Signal<number>;
  readonly isPaused: Signal<boolean>;
  readonly concurrency: Signal<number>;
  readonly rate: Signal<Rate | undefined>;
  private readonly starts = new StartLog();
  /** Set only while the rate alone keeps a task from starting. */
  private readonly alarm = new Alarm(() => this.advance(), "strong");
  private readonly line = new TieredList<Task>();
  private readonly idleWaiters: (() => void)[] = [];
  private depth = 0;

  constructor(
    readonly subject: string,
    concurrency: number,
    rate: Rate | undefined,
  ) {
    this.waiting = new Signal(0, { subject, key: "waiting" });
    this.running = new Signal(0, { subject, key: "running" });
    this.isPaused = new Signal(false, { subject, key: "isPaused" });
    this.concurrency = new Signal(concurrency, { subject, key: "concurrency" });
    this.rate = new Signal(rate, { subject, key: "rate" });
  }

  private get isIdle(): boolean {
    return this.line.size === 0 && this.running.peek() === 0;
  }

  /** The first task in line, if there is one and it has a slot. */
  private get ready(): Task | undefined {
    const hasRoom = this.running.peek() < this.concurrency.peek() && !this.isPaused.peek();
    return hasRoom ? this.line.head?.item : undefined;
  }

  /** The task to start now, if both limits allow one. */
  private get next(): Task | undefined {
    const rate = this.rate.peek();
    const isTooSoon = rate !== undefined && performance.now() < this.starts.opensAt(rate);
    return isTooSoon ? undefined : this.ready;
  }

  setRate(rate: Rate | undefined): void {
    const old = this.rate.peek();
    if (rate?.count !== old?.count || rate?.per !== old?.per) this.rate.overwrite(rate);
    this.advance();
  }

  /** The functions of the tasks that wait, in the order in which they would start. */
  waitingWork(): unknown[] {
    return Array.from(this.line, (task) => task.work);
  }

  add(task: Task, priority: number): void {
    this.line.link(task, task, priority);
    this.waiting.overwrite(this.line.size);
    this.advance();
  }

  clear(): void {
    const reason = new DOMException(`${this.subject}: the task was cleared`, "AbortError");
    for (let task = this.line.head?.item; task !== undefined; task = this.line.head?.item) {
      // Whoever clears has dealt with it: it must not count as an unhandled rejection.
      task.promise.catch(ignore);
      task.refuse(reason);
    }
    this.advance();
  }

  async onIdle(): Promise<void> {
    // The `await` also puts this behind the rejection of a last task, which takes a microtask.
    if (!this.isIdle) await new Promise<void>((resolve) => this.idleWaiters.push(resolve));
  }

  release(task: Task): void {
    if (task.holder === undefined) {
      this.running.overwrite(this.running.peek() - 1);
    } else {
      this.line.unlink(task);
      this.waiting.overwrite(this.line.size);
    }
  }

  advance(): void {
    // Effects wait, so that they see no count that is about to change, and cannot jump the line.
    if (this.next !== undefined && this.depth < DEEPEST_START) {
      hold(this.startDetached, undefined);
    }
    const rate = this.rate.peek();
    const isHeldBack = rate !== undefined && this.ready !== undefined;
    this.alarm.set(isHeldBack ? this.starts.opensAt(rate) : Infinity);
    if (this.idleWaiters.length > 0 && this.isIdle) {
      for (const resolve of this.idleWaiters.splice(0)) resolve();
    }
    flushQuietly();
  }

  private readonly startDetached = (): void =>
    isDetached() ? this.startTasks() : runUnder(undefined, this.startDetached);

  private startTasks(): void {
    this.depth++;
    try {
      for (let task = this.next; task !== undefined; task = this.next) {
        // Its signal may be aborting now, and have freed this very slot before it got to the task.
        if (task.signal?.aborted) {
          task.refuse(task.signal.reason);
        } else {
          this.release(task);
          this.running.overwrite(this.running.peek() + 1);
          const rate = this.rate.peek();
          if (rate !== undefined) this.starts.record(rate, performance.now());
          task.start();
        }
      }
    } finally {
      this.depth--;
    }
  }
}
