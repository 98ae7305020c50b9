const ARMED = 1;

/**
 * One shared word on which threads sleep until something happens. Its low bit says that a thread
 * may be asleep, and the other bits count the times that it has been opened.
 *
 * A waiter calls `arm`, tries its operation once more, and only then sleeps. A waker makes its
 * change, and then calls `open`. Atomics are sequentially consistent, so one of them comes first:
 * either the waiter's last try sees the change, or the waker sees the bit. In that case it changes
 * the word before it notifies, and a waiter that was not yet asleep does not go to sleep.
 *
 * Opening wakes every sleeper. A single one might have timed out, been aborted or been killed, and
 * would take the news with it.
 */
export class Gate {
  constructor(
    private readonly words: Int32Array,
    private readonly index: number,
  ) {}

  /** Returns the ticket to sleep with. */
  arm(): number {
    return Atomics.or(this.words, this.index, ARMED) | ARMED;
  }

  /** Costs one load while nobody sleeps. */
  open(): void {
    const { words, index } = this;
    const state = Atomics.load(words, index);
    if ((state & ARMED) === 0) return;
    // If this fails, another thread has just opened the gate.
    Atomics.compareExchange(words, index, state, state + 1);
    Atomics.notify(words, index);
  }

  /** Blocks until the gate has opened since `ticket` was given, or `timeout` has passed. */
  sleep(ticket: number, timeout: number): void {
    Atomics.wait(this.words, this.index, ticket, timeout);
  }

  /** Resolves when the gate has opened since `ticket` was given. */
  opened(ticket: number): Promise<unknown> {
    return Promise.resolve(Atomics.waitAsync(this.words, this.index, ticket).value);
  }
}
