import { flushQuietly, Signal } from "@tendril/core/internal";
import { closedError } from "../errors.js";
import { Ring } from "../storage/ring.js";
import { NOTHING, type Receiver, type Source, type Wait } from "../waiting/receiving.js";
import { type Sender, WaitingLine } from "../waiting/waiting-line.js";

const SENT: Promise<void> = /* @__PURE__ */ Promise.resolve();

/**
 * Where a channel's senders and receivers meet. Receivers wait only while there is no item, and
 * senders only while there is no room, so a newcomer that can go ahead never passes one who waits.
 * Each call makes all its changes before effects run, since they may call back.
 */
export class Exchange<T> implements Source<T> {
  readonly buffer = new Ring<T>();
  readonly size: Signal<number>;
  readonly isClosed: Signal<boolean>;
  /** Tells the writable stream, if there is one, that the channel has closed. */
  onClose: (() => void) | undefined = undefined;
  private readonly senders = new WaitingLine<Sender<T>>();
  private readonly receivers = new WaitingLine<Receiver<T>>();
  private error: unknown = undefined;

  constructor(
    readonly subject: string,
    private readonly capacity: number,
  ) {
    this.size = new Signal(0, { subject });
    this.isClosed = new Signal(false, { subject, key: "isClosed" });
  }

  /** Hands an item to a receiver or buffers it, if either can be done now. */
  offer(item: T): boolean {
    if (this.isClosed.peek()) return false;
    const receiver = this.receivers.shift();
    if (receiver !== undefined) {
      receiver.resolve(item);
    } else if (this.buffer.size < this.capacity) {
      this.buffer.push(item);
      this.publishSize();
    } else {
      return false;
    }
    return true;
  }

  send(item: T, signal: AbortSignal | undefined): Promise<void> {
    if (signal?.aborted) return Promise.reject(signal.reason);
    return this.offer(item) ? SENT : this.waitForRoom(item, signal);
  }

  take(): T | typeof NOTHING {
    const sender = this.senders.shift();
    if (sender !== undefined) {
      this.buffer.push(sender.item);
      sender.resolve();
    }
    if (this.buffer.size === 0) return NOTHING;
    const item = this.buffer.shift();
    this.publishSize();
    return item;
  }

  wait(receiver: Receiver<T>): Wait | undefined {
    if (!this.isClosed.peek()) return this.receivers.join(receiver);
    receiver.finish(this.error);
    return undefined;
  }

  close(error: unknown): void {
    if (this.isClosed.peek()) return;
    this.isClosed.overwrite(true);
    this.error = error;
    this.senders.drain((sender) => sender.reject(this.refusal()));
    this.receivers.drain((receiver) => receiver.finish(error));
    this.onClose?.();
    flushQuietly();
  }

  /** The error for a send that comes too late. */
  refusal(): Error {
    return closedError(this.subject, this.error);
  }

  private waitForRoom(item: T, signal: AbortSignal | undefined): Promise<void> {
    if (this.isClosed.peek()) return Promise.reject(this.refusal());
    return new Promise((resolve, reject) => this.senders.join({ item, signal, resolve, reject }));
  }

  private publishSize(): void {
    this.size.overwrite(this.buffer.size);
    flushQuietly();
  }
}
