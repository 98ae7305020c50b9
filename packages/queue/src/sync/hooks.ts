import {
  type Boundary,
  currentBoundary,
  enqueue,
  inTransaction,
  type Job,
  onUndo,
  report,
} from "@tendril/core/internal";
import { Ring } from "../storage/ring.js";

type Hook<T> = ((item: T) => void) | undefined;

/** The calls of `onEnter` and `onLeave` that a queue owes. They are made when effects run. */
export class Hooks<T> implements Job {
  runs = 0;
  private readonly calls = new Ring<{ hook: (item: T) => void; item: T }>();
  private readonly boundary: Boundary | undefined = currentBoundary();
  /** How many calls, from the front, the next run makes. */
  private due = 0;
  private isQueued = false;
  private hasStarted = false;

  constructor(
    private readonly subject: string,
    private readonly onEnter: Hook<T>,
    private readonly onLeave: Hook<T>,
  ) {}

  /**
   * Makes the calls for the initial items due. If the transaction that made the queue is undone,
   * the items stay in it, so their calls are kept for the day that it is used after all.
   */
  start(): void {
    this.hasStarted = true;
    this.schedule();
    onUndo(() => {
      this.due = 0;
    });
  }

  enter(item: T): void {
    this.owe(this.onEnter, item);
  }

  leave(item: T): void {
    this.owe(this.onLeave, item);
  }

  execute(): void {
    // Calls that these lead to get a run of their own, so that the scheduler can see a cycle.
    this.isQueued = false;
    for (let left = this.due; left > 0; left--) {
      const { hook, item } = this.calls.shift();
      this.due--;
      try {
        hook(item);
      } catch (error) {
        report(this.boundary, error);
      }
    }
  }

  abandon(cause: Error): void {
    // The calls stay owed, and are made after the next change.
    this.isQueued = false;
    this.due = 0;
    const message = `${this.subject}: cycle: onEnter or onLeave keeps changing the queue`;
    report(this.boundary, new Error(message, { cause }));
  }

  private owe(hook: Hook<T>, item: T): void {
    if (hook === undefined) return;
    this.calls.push({ hook, item });
    if (!this.hasStarted) return;
    if (inTransaction()) this.recordUndo(this.due);
    this.schedule();
  }

  private recordUndo(due: number): void {
    onUndo(() => {
      this.calls.pop();
      this.due = due;
    });
  }

  private schedule(): void {
    this.due = this.calls.size;
    if (this.isQueued || this.due === 0) return;
    this.isQueued = true;
    enqueue(this);
  }
}
