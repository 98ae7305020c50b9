import { Collection, label, readOptions, readSignal } from "@tendril/core/internal";
import { DURATION, readNumber, upTo } from "../arguments.js";
import { NOTHING, ReceivingIterator, receive } from "../waiting/receiving.js";
import type { WaitOptions } from "../waiting/wait-options.js";
import type { Codec } from "./codecs.js";
import { Endpoint } from "./endpoint.js";
import { LARGEST_CAPACITY, SharedRing } from "./shared-ring.js";
import { readSlotBytes, Translator } from "./translator.js";

/** The options of a {@link SharedQueue}. */
export interface SharedQueueOptions {
  /** Exactly how many items it holds, from 1 to 16,777,216. */
  capacity: number;
  /** Names the queue in the error messages of this thread. */
  name?: string;
}

/** The options of a call that blocks its thread. */
export interface BlockingOptions {
  /** Milliseconds after which it throws a `TimeoutError`. The default is `Infinity`. */
  timeout?: number;
}

/**
 * Carries items between threads, through a fixed ring in shared memory, for any number of producers
 * and consumers. Each item arrives exactly once, and each producer's items arrive in order. It takes
 * no lock, a call that waits uses no CPU, and it is not reactive.
 *
 * @example
 * ```ts
 * const queue = new SharedQueue(float64Codec, { capacity: 1024 });
 * worker.postMessage(queue.buffer);
 * await queue.send(1.5);
 *
 * // In the worker:
 * for await (const value of SharedQueue.attach(float64Codec, buffer)) console.log(value);
 * ```
 */
export class SharedQueue<T> extends Collection implements AsyncIterable<T> {
  readonly #endpoint: Endpoint<T>;

  /**
   * @param codec Turns items into bytes and back.
   * @param options How many items it holds, and a name for error messages.
   * @throws TypeError or RangeError for a bad codec or capacity, and Error where there is no
   * `SharedArrayBuffer`.
   */
  constructor(codec: Codec<T>, options: SharedQueueOptions);
  constructor(codec: Codec<T>, options: SharedQueueOptions | SharedRing) {
    super(SharedQueue.#items);
    const { capacity, name } = readOptions<SharedQueueOptions>("SharedQueue", options);
    const subject = label("SharedQueue", name);
    const slotBytes = readSlotBytes(subject, codec);
    const slots = readNumber(subject, "capacity", capacity, upTo(LARGEST_CAPACITY));
    // `attach` passes the ring that it found, in the place of options.
    const ring =
      options instanceof SharedRing ? options : SharedRing.create(subject, slots, slotBytes);
    this.#endpoint = new Endpoint(subject, ring, new Translator(subject, codec, slotBytes));
  }

  /**
   * Opens the queue whose `buffer` another thread has passed to this one.
   *
   * @param codec The codec that the queue was made with.
   * @param buffer The `buffer` of that queue.
   * @throws TypeError if the buffer is not a queue's, and RangeError if its slots are not of the
   * codec's size.
   */
  static attach<T>(codec: Codec<T>, buffer: SharedArrayBuffer): SharedQueue<T> {
    const slotBytes = readSlotBytes("SharedQueue", codec);
    return new SharedQueue(codec, SharedRing.attach("SharedQueue", buffer, slotBytes));
  }

  /** @hidden */
  get [Symbol.toStringTag](): string {
    return "SharedQueue";
  }

  /** The shared memory, to pass to another thread for {@link SharedQueue.attach}. */
  get buffer(): SharedArrayBuffer {
    return this.#endpoint.ring.buffer;
  }

  /** The number of items in it. Another thread may change that at any moment. */
  get size(): number {
    return this.#endpoint.ring.size;
  }

  /** Whether any thread has closed it. It may still have items to deliver. */
  get isClosed(): boolean {
    return this.#endpoint.ring.isClosed;
  }

  /**
   * Encodes an item now, and resolves once it is in the queue. It rejects with the codec's error, or
   * with a `ChannelClosedError` if the queue closes first.
   *
   * @param item The item to send.
   * @param options A signal that aborts the wait.
   */
  send(item: T, options?: WaitOptions): Promise<void> {
    return this.#endpoint.send(item, readSignal(this.#endpoint.subject, options));
  }

  /**
   * Waits for the next item, and keeps a Node process alive meanwhile. Once the queue is closed and
   * drained, it rejects with a `ChannelClosedError`. If the codec cannot read an item, it rejects
   * with that error, and the item is gone.
   *
   * @param options A signal that aborts the wait.
   */
  receive(options?: WaitOptions): Promise<T> {
    return receive(this.#endpoint, readSignal(this.#endpoint.subject, options));
  }

  /**
   * Sends an item if that needs no wait. Returns `false` if the queue is full or closed.
   *
   * @param item The item to send.
   */
  trySend(item: T): boolean {
    return this.#endpoint.offer(item);
  }

  /** Takes the next item, or gives `undefined` if there is none. */
  tryReceive(): T | undefined {
    const item = this.#endpoint.take();
    return item === NOTHING ? undefined : item;
  }

  /**
   * As `send`, but blocks the thread. A browser's main thread may not wait like this.
   *
   * @param item The item to send.
   * @param options How long to wait at most.
   * @throws A `TimeoutError`, a `ChannelClosedError` or the codec's error. Nothing is then sent.
   */
  sendSync(item: T, options?: BlockingOptions): void {
    this.#endpoint.sendSync(item, this.#readTimeout(options));
  }

  /**
   * As `receive`, but blocks the thread. A browser's main thread may not wait like this.
   *
   * @param options How long to wait at most.
   * @throws A `TimeoutError`, a `ChannelClosedError` or the codec's error.
   */
  receiveSync(options?: BlockingOptions): T {
    return this.#endpoint.receiveSync(this.#readTimeout(options));
  }

  /** Refuses waiting and later sends, and wakes the waiters of every thread. Items still arrive. */
  close(): void {
    this.#endpoint.ring.close();
  }

  /** Its state, for `JSON.stringify`. */
  toJSON(): { size: number; capacity: number; isClosed: boolean } {
    const { size, capacity, isClosed } = this.#endpoint.ring;
    return { size, capacity, isClosed };
  }

  /** Receives items until the queue is closed and drained. Leaving early takes no further item. */
  [Symbol.asyncIterator](): AsyncIterableIterator<T> {
    return new ReceivingIterator(this.#endpoint);
  }

  static #items(this: SharedQueue<unknown>): unknown[] {
    // biome-ignore lint/complexity/noThisInStatic: it becomes a getter of each instance
    return this.#endpoint.peekAll();
  }

  #readTimeout(options: BlockingOptions | undefined): number {
    if (options === undefined) return Infinity;
    const { subject } = this.#endpoint;
    const { timeout = Infinity } = readOptions(subject, options);
    return readNumber(subject, "timeout", timeout, DURATION);
  }
}
