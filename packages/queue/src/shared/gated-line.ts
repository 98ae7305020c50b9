import { type Turn, type Waiter, WaitingLine } from "../waiting/waiting-line.js";
import type { Gate } from "./gate.js";
import { allowExit, keepAlive } from "./keep-alive.js";

/** The async calls of one thread that wait at one gate. They share one wait, and go in order. */
export class GatedLine<W extends Waiter> {
  private readonly line = new WaitingLine<W>(() => this.rest());
  private isWatching = false;

  constructor(
    private readonly subject: string,
    private readonly gate: Gate,
    /** Settles a waiter and has it leave, if it need wait no longer. Says whether it did. */
    private readonly attempt: (turn: Turn<W>) => boolean,
  ) {}

  join(waiter: W): Turn<W> {
    const turn = this.line.join(waiter);
    keepAlive(this);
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
        requireWaitAsync(this.subject);
        const ticket = this.gate.arm();
        if (!this.serve()) await this.gate.opened(ticket);
      }
    } catch (error) {
      this.line.drain((waiter) => waiter.reject(error));
    } finally {
      this.isWatching = false;
    }
  }

  private rest(): void {
    allowExit(this);
    // A wait cannot be cancelled, and holds on to the queue until it is woken.
    this.gate.open();
  }
}

function requireWaitAsync(subject: string): void {
  if (typeof Atomics.waitAsync === "function") return;
  throw new Error(
    `${subject}: it cannot wait, since this platform has no Atomics.waitAsync. Use trySend and tryReceive, or in a worker, sendSync and receiveSync`,
  );
}
