import { flushQuietly, hold } from "@tendril/core/internal";
import { NOTHING, type Source, type Wait } from "../waiting/receiving.js";
import type { Exchange } from "./exchange.js";

export function readableFrom<T>(source: Source<T>): ReadableStream<T> {
  let wait: Wait | undefined;
  let endPull: (() => void) | undefined;

  // An item goes into the stream in the same step as it leaves the channel. If a promise or an
  // effect came between the two, so could a cancellation, which would lose the item.
  const request = (controller: ReadableStreamDefaultController<T>): Promise<void> | undefined => {
    const item = source.take();
    if (item !== NOTHING) {
      controller.enqueue(item);
      return undefined;
    }
    return new Promise((pulled) => {
      endPull = pulled;
      wait = source.wait({
        // A reader that releases its lock takes back its reads, and the source is not told.
        isStale: () => !stream.locked,
        reject: () => pulled(),
        resolve(item) {
          controller.enqueue(item);
          pulled();
        },
        finish(error) {
          if (error === undefined) controller.close();
          else controller.error(error);
          pulled();
        },
      });
    });
  };

  const pull = (controller: ReadableStreamDefaultController<T>): Promise<void> | undefined => {
    const pulled = hold(request, controller);
    flushQuietly();
    return pulled;
  };
  const cancel = (): void => wait?.leave();

  // With a high-water mark of 0, the stream pulls only for a read that is waiting.
  const stream: ReadableStream<T> = new ReadableStream({ pull, cancel }, { highWaterMark: 0 });

  // A new reader has asked for nothing yet, so a wait that is left over is from an earlier one.
  function getReader(...options: []): ReadableStreamDefaultReader<T> {
    const reader = ReadableStream.prototype.getReader.apply(stream, options);
    cancel();
    endPull?.();
    return reader as ReadableStreamDefaultReader<T>;
  }
  return Object.defineProperty(stream, "getReader", {
    value: getReader,
    writable: true,
    configurable: true,
  });
}

export function writableTo<T>(exchange: Exchange<T>): WritableStream<T> {
  const close = (error?: unknown): void => {
    exchange.onClose = undefined;
    exchange.close(error);
  };
  return new WritableStream({
    start(controller) {
      // Erroring the stream ends a pipe that has nothing to write, and cancels its source.
      exchange.onClose = () => controller.error(exchange.refusal());
      if (exchange.isClosed.peek()) exchange.onClose();
      // The stream calls `abort` only after the write in progress, which may wait for ever.
      const { signal } = controller;
      signal?.addEventListener("abort", () => close(signal.reason));
    },
    write: (item) => exchange.send(item, undefined),
    close: () => close(),
    abort: close,
  });
}
