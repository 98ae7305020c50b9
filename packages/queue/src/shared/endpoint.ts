import { type AsyncContext, captureContext } from "@tendril/core/internal";
import { closedError, timeoutError } from "../errors.js";
import { NOTHING, type Receiver, type Source, type Wait } from "../waiting/receiving.js";
import type { Sender, Turn } from "../waiting/waiting-line.js";
import type { Gate } from "./gate.js";
import { GatedLine } from "./gated-line.js";
import type { SharedRing } from "./shared-ring.js";
import type { Translator } from "./translator.js";

/** How often a blocking call tries before it sleeps. A busy peer is back sooner than a wake-up. */
const SPINS = 200;

const SENT: Promise<void> = /* @__PURE__ */ Promise.resolve();

/**
 * One thread's sends and receives. Every call first serves those that wait before it, so that they
 * keep their order however the async, blocking and trying forms are mixed.
 */
export class Endpoint<T> implements Source<T> {
  private readonly senders: GatedLine<Sender<Int32Array>>;
  private readonly receivers: GatedLine<Receiver<T>>;
  /** Waiting receivers are served in one loop, but the codec reads for each in its own context. */
  private readonly origins = new WeakMap<Receiver<T>, AsyncContext>();

  constructor(
    readonly subject: string,
    readonly ring: SharedRing,
    private readonly translator: Translator<T>,
  ) {
    this.senders = new GatedLine(subject, ring.roomGate, (turn) => this.attemptSend(turn));
    this.receivers = new GatedLine(subject, ring.itemGate, (turn) => this.attemptReceive(turn));
  }

  offer(item: T): boolean {
    return this.put(this.encode(item));
  }

  send(item: T, signal: AbortSignal | undefined): Promise<void> {
    try {
      if (signal?.aborted) throw signal.reason;
      const length = this.encode(item);
      // The codec is the user's code, and may have aborted it.
      if (signal?.aborted) throw signal.reason;
      return this.put(length) ? SENT : this.waitForRoom(length, signal);
    } catch (error) {
      return Promise.reject(error);
    }
  }

  sendSync(item: T, timeout: number): void {
    const length = this.encode(item);
    if (!this.put(length)) this.blockForRoom(length, timeout);
  }

  take(): T | typeof NOTHING {
    const { translator } = this;
    translator.requireIdle();
    const isTaken =
      this.receivers.serve() && this.ring.take(translator.payload, translator.lengthAt);
    return isTaken ? translator.decode() : NOTHING;
  }

  wait(receiver: Receiver<T>): Wait {
    this.origins.set(receiver, captureContext());
    return this.receivers.join(receiver);
  }

  receiveSync(timeout: number): T {
    const item = this.take();
    return item === NOTHING ? this.blockForItem(timeout) : item;
  }

  /** The items, which stay where they are. */
  peekAll(): T[] {
    const { translator } = this;
    translator.requireIdle();
    return this.ring.copySlots().map((words) => {
      translator.payload.set(words);
      return translator.decode();
    });
  }

  private encode(item: T): number {
    this.translator.requireIdle();
    return this.translator.encode(item);
  }

  private put(length: number): boolean {
    return this.senders.serve() && this.ring.put(this.translator.payload, length);
  }

  private waitForRoom(length: number, signal: AbortSignal | undefined): Promise<void> {
    const item = this.translator.payload.slice(0, length);
    return new Promise((resolve, reject) => this.senders.join({ item, signal, resolve, reject }));
  }

  private attemptSend(turn: Turn<Sender<Int32Array>>): boolean {
    const sender = turn.waiter;
    if (this.ring.put(sender.item, sender.item.length)) sender.resolve();
    else if (this.ring.isClosed) sender.reject(closedError(this.subject));
    else return false;
    turn.leave();
    return true;
  }

  private attemptReceive(turn: Turn<Receiver<T>>): boolean {
    const { translator } = this;
    const isTaken = this.ring.take(translator.payload, translator.lengthAt);
    if (!isTaken && !this.ring.isDrained) return false;
    // It leaves before the codec runs, which then cannot abort it with the item in hand.
    turn.leave();
    const origin = this.origins.get(turn.waiter) as AsyncContext;
    try {
      if (isTaken) turn.waiter.resolve(origin.runInAsyncScope(translator.decode, translator));
      else turn.waiter.finish(undefined);
    } catch (error) {
      turn.waiter.reject(error);
    }
    return true;
  }

  private blockForRoom(length: number, timeout: number): void {
    this.block(this.ring.roomGate, timeout, () => {
      if (this.put(length)) return undefined;
      if (this.ring.isClosed) throw closedError(this.subject);
      return NOTHING;
    });
  }

  private blockForItem(timeout: number): T {
    return this.block(this.ring.itemGate, timeout, () => {
      const item = this.take();
      if (item === NOTHING && this.ring.isDrained) throw closedError(this.subject);
      return item;
    });
  }

  /** Repeats `attempt` until it gives a result, and sleeps at `gate` in between. */
  private block<R>(gate: Gate, timeout: number, attempt: () => R | typeof NOTHING): R {
    const deadline = timeout === Infinity ? Infinity : performance.now() + timeout;
    for (let spin = 0; spin < SPINS && timeout > 0; spin++) {
      const result = attempt();
      if (result !== NOTHING) return result;
    }
    for (;;) {
      const ticket = gate.arm();
      const result = attempt();
      if (result !== NOTHING) return result;
      const remaining = deadline - performance.now();
      if (remaining <= 0) throw timeoutError(this.subject, timeout);
      gate.sleep(ticket, remaining);
    }
  }
}
