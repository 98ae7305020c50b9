import { type Abortable, follow, unfollow } from "@tendril/core/internal";
import { LinkedList, type ListNode } from "../storage/linked-list.js";

/** A call that waits for its turn. */
export interface Waiter {
  readonly signal?: AbortSignal | undefined;
  /** Whether it has lost interest, for one that has no signal to say so. It is then rejected. */
  isStale?(): boolean;
  reject(reason: unknown): void;
}

/** A send that waits for room. */
export interface Sender<T> extends Waiter {
  readonly item: T;
  resolve(): void;
}

/** A waiter's place in a line. */
export class Turn<W extends Waiter> implements Abortable {
  readonly node: ListNode<Turn<W>>;

  constructor(
    readonly waiter: W,
    private readonly list: LinkedList<Turn<W>>,
    private readonly onEmpty: (() => void) | undefined,
  ) {
    this.node = list.push(this);
    if (waiter.signal !== undefined) follow(waiter.signal, this);
  }

  /** Takes the waiter out of the line, if it is still there, and leaves it unsettled. */
  leave(): void {
    if (this.node.holder === undefined) return;
    this.list.unlink(this.node);
    if (this.waiter.signal !== undefined) unfollow(this.waiter.signal, this);
    if (this.list.size === 0) this.onEmpty?.();
  }

  abort(reason: unknown): void {
    this.leave();
    this.waiter.reject(reason);
  }
}

/** Waiters in order of arrival. One whose signal aborts is rejected, and leaves in O(1). */
export class WaitingLine<W extends Waiter> {
  private readonly list = new LinkedList<Turn<W>>();

  constructor(private readonly onEmpty?: () => void) {}

  join(waiter: W): Turn<W> {
    return new Turn(waiter, this.list, this.onEmpty);
  }

  /** The first turn whose waiter still waits. */
  peek(): Turn<W> | undefined {
    for (let turn = this.list.first; turn !== undefined; turn = this.list.first) {
      // A signal is aborted before its listeners run, and an earlier one may have led here.
      const { waiter } = turn;
      if (!waiter.signal?.aborted && !waiter.isStale?.()) return turn;
      turn.abort(waiter.signal?.reason);
    }
    return undefined;
  }

  /** Takes out the first waiter that still waits, for the caller to settle. */
  shift(): W | undefined {
    const turn = this.peek();
    turn?.leave();
    return turn?.waiter;
  }

  /** Takes out every waiter that still waits, for `settle` to settle. */
  drain(settle: (waiter: W) => void): void {
    for (let waiter = this.shift(); waiter !== undefined; waiter = this.shift()) settle(waiter);
  }
}
