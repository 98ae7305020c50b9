import { currentBoundary, report } from "./errors.js";
import { enqueue, type Job } from "./scheduler.js";
import { inTransaction, onUndo } from "./undo-log.js";

/**
 * The calls to a user's functions that a structure owes, such as a queue's `onLeave`. They are made
 * in order when effects run, and a failed transaction takes back those that it led to. Their errors go
 * to the `onError` that enclosed the making of the structure.
 */
export class OwedCalls implements Job {
  runs = 0;
  private readonly calls: (() => void)[] = [];
  private readonly boundary = currentBoundary();
  /** How many calls, from the front, the next run makes. */
  private due = 0;
  /** How many of those have been made, in case a stack overflow cuts the run short. */
  private made = 0;
  private isQueued = false;
  private hasStarted = false;

  /** @param cycleMessage - What to report if the calls keep leading to more. */
  constructor(private readonly cycleMessage: string) {}

  /**
   * Makes the calls for the initial contents due. If the transaction that made the structure is
   * undone, those contents stay, so their calls are kept for the day that it is used after all.
   */
  start(): void {
    this.hasStarted = true;
    this.schedule();
    onUndo(() => {
      this.due = 0;
    });
  }

  /** The caller flushes. */
  add(call: () => void): void {
    this.calls.push(call);
    if (!this.hasStarted) return;
    if (inTransaction()) this.recordUndo(this.due);
    this.schedule();
  }

  execute(): void {
    // Calls that these lead to get a run of their own, so that the scheduler can see a cycle.
    const { calls, due } = this;
    this.isQueued = false;
    while (this.made < due) {
      const call = calls[this.made++];
      try {
        call();
      } catch (error) {
        report(this.boundary, error);
      }
    }
    this.due -= calls.splice(0, this.made).length;
    this.made = 0;
  }

  abandon(cause: Error): void {
    // The calls stay owed, and are made after the next change.
    this.isQueued = false;
    this.due = 0;
    report(this.boundary, new Error(this.cycleMessage, { cause }));
  }

  private recordUndo(due: number): void {
    onUndo(() => {
      this.calls.pop();
      this.due = due;
    });
  }

  private schedule(): void {
    this.due = this.calls.length;
    if (this.isQueued || this.due === 0) return;
    this.isQueued = true;
    enqueue(this);
  }
}
