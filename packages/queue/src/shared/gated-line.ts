import { type Turn, type Waiter, WaitingLine } from "../waiting/waiting-line.js";
import type { Gate } from "./gate.js";

const LONGEST_INTERVAL = 2 ** 31 - 1;

const ignore = (): void => {};

/** The async calls of one thread that wait at one gate. They share one wait, and go in order. */
export class GatedLine<W extends Waiter> {
  private readonly line = new WaitingLine<W>(() => this.rest());
  private isWatching = false;
  private keepAlive: ReturnType<typeof setInterval> | undefined = undefined;

  constructor(
    private readonly gate: Gate,
    /** Settles a waiter and has it leave, if it need wait no longer. Says whether it did. */
    private readonly attempt: (turn: Turn<W>) => boolean,
  ) {}

  join(waiter: W): Turn<W> {
    const turn = this.line.join(waiter);
    // `Atomics.waitAsync` does not keep a Node process alive, but a timer does.
    this.keepAlive ??= setInterval(ignore, LONGEST_INTERVAL);
    if (!this.isWatching) this.watch();
    return turn;
  }

  /** Serves the waiters that can be served. Returns whether the way is clear for a newcomer. */
  serve(): boolean {
    for (let turn = this.line.peek(); turn !== undefined; turn = this.line.peek()) {
      if (!this.attempt(turn)) return false;
    }
    return true;
  }

  private async watch(): Promise<void> {
    this.isWatching = true;
    try {
      while (!this.serve()) {
        const ticket = this.gate.arm();
        if (!this.serve()) await this.gate.opened(ticket);
      }
    } catch (error) {
      // The platform has no `Atomics.waitAsync`.
      this.line.drain((waiter) => waiter.reject(error));
    } finally {
      this.isWatching = false;
    }
  }

  private rest(): void {
    clearInterval(this.keepAlive);
    this.keepAlive = undefined;
    // A wait cannot be cancelled, and holds on to the queue until it is woken.
    this.gate.open();
  }
}
