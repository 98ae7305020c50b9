import { Collection, label, readOptions, readSignal } from "@tendril/core/internal";
import { COUNT, readNumber } from "../arguments.js";
import { NOTHING, ReceivingIterator, receive } from "../waiting/receiving.js";
import type { WaitOptions } from "../waiting/wait-options.js";
import { Exchange } from "./exchange.js";
import { readableFrom, writableTo } from "./streams.js";

/** The options of a {@link Channel}. */
export interface ChannelOptions {
  /** How many items it buffers, up to `Infinity`. With the default, 0, a send waits for a receiver. */
  capacity?: number;
  /** Names the channel in error messages. */
  name?: string;
}

/**
 * Carries items between async tasks, with backpressure. Each item reaches exactly one receiver, in
 * order, and calls that wait are served in order. A transaction does not undo its operations.
 *
 * @example
 * ```ts
 * const lines = new Channel<string>({ capacity: 16 });
 * await lines.send("hello");
 * lines.close();
 * for await (const line of lines) console.log(line);
 * ```
 */
export class Channel<T> extends Collection implements AsyncIterable<T> {
  readonly #exchange: Exchange<T>;
  #readable: ReadableStream<T> | undefined;
  #writable: WritableStream<T> | undefined;

  /**
   * @param options How many items to buffer, and a name for error messages.
   * @throws TypeError or RangeError for a bad option.
   */
  constructor(options?: ChannelOptions) {
    super(Channel.prototype.toJSON);
    const { capacity = 0, name } = readOptions("Channel", options);
    const subject = label("Channel", name);
    this.#exchange = new Exchange(subject, readNumber(subject, "capacity", capacity, COUNT));
  }

  /** @hidden */
  get [Symbol.toStringTag](): string {
    return "Channel";
  }

  /** The number of buffered items, without those of sends that wait. Reactive. */
  get size(): number {
    return this.#exchange.size.get();
  }

  /** Whether it has been closed. It may still have items to deliver. Reactive. */
  get isClosed(): boolean {
    return this.#exchange.isClosed.get();
  }

  /**
   * The receiving side as a web stream. It takes an item only while it is being read, though a pipe
   * may read ahead. Cancelling it leaves the channel open.
   */
  get readable(): ReadableStream<T> {
    this.#readable ??= readableFrom(this.#exchange);
    return this.#readable;
  }

  /**
   * The sending side as a web stream. Closing it closes the channel, and aborting it closes the
   * channel with the reason. If the channel closes first, it fails with a `ChannelClosedError`.
   */
  get writable(): WritableStream<T> {
    this.#writable ??= writableTo(this.#exchange);
    return this.#writable;
  }

  /**
   * Sends an item, and resolves once it is buffered or received. It rejects with a
   * `ChannelClosedError` if the channel closes first, and the item is then not delivered.
   *
   * @param item The item to send.
   * @param options A signal that aborts the wait.
   */
  send(item: T, options?: WaitOptions): Promise<void> {
    return this.#exchange.send(item, readSignal(this.#exchange.subject, options));
  }

  /**
   * Waits for the next item. Once the channel is closed and drained, it rejects with the error given
   * to `close`, or else a `ChannelClosedError`.
   *
   * @param options A signal that aborts the wait.
   */
  receive(options?: WaitOptions): Promise<T> {
    return receive(this.#exchange, readSignal(this.#exchange.subject, options));
  }

  /**
   * Sends an item if that needs no wait. Returns `false` if it does, or the channel is closed.
   *
   * @param item The item to send.
   */
  trySend(item: T): boolean {
    return this.#exchange.offer(item);
  }

  /** Takes the next item, from the buffer or a waiting send, or gives `undefined` if there is none. */
  tryReceive(): T | undefined {
    const item = this.#exchange.take();
    return item === NOTHING ? undefined : item;
  }

  /**
   * Refuses waiting and later sends. Buffered items are still delivered. Closing again does nothing.
   *
   * @param error What receivers get after the last item, instead of a plain end.
   */
  close(error?: unknown): void {
    this.#exchange.close(error);
  }

  /** The buffered items, for `JSON.stringify`. It subscribes to nothing. */
  toJSON(): T[] {
    return this.#exchange.buffer.toArray();
  }

  /**
   * Receives items until the channel is closed and drained, then ends, or throws the error given to
   * `close`. Leaving early takes no further item, and leaves the channel open.
   */
  [Symbol.asyncIterator](): AsyncIterableIterator<T> {
    return new ReceivingIterator(this.#exchange);
  }
}
