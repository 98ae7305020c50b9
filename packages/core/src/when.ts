import { type Abortable, type AbortSignal, follow, readSignal, unfollow } from "./abort.js";
import { requireFunction } from "./arguments.js";
import { effect } from "./effect.js";
import { currentOwner, runUnder } from "./graph/context.js";
import { Holder, stopOwned, stopperOf } from "./ownership.js";

/** The options of {@link when}. */
export interface WhenOptions {
  /** Ends the wait, which then rejects with the signal's reason. */
  signal?: AbortSignal;
}

/**
 * A promise of the first truthy result of `test`, which runs now and whenever something that it read
 * has changed. Once settled, it holds nothing.
 *
 * It rejects with what `test` throws, with the signal's reason, or with an `AbortError` if its owner
 * stops.
 *
 * @param test Reads reactive values, and returns something truthy once the wait is over.
 * @param options A signal that aborts the wait.
 * @example
 * ```ts
 * await when(() => tasks.waiting < 100);
 * ```
 */
export function when<T>(
  test: () => T,
  options?: WhenOptions,
): Promise<Exclude<T, false | 0 | 0n | "" | null | undefined>>;
export function when(test: () => unknown, options?: WhenOptions): Promise<unknown> {
  requireFunction("when", "test", test);
  if (Object.prototype.toString.call(test) === "[object AsyncFunction]") {
    throw new TypeError("when: test must be synchronous, since a promise is always truthy");
  }
  const signal = readSignal("when", options);
  if (signal?.aborted) return Promise.reject(signal.reason);

  return new Promise((resolve, reject) => {
    let isSettled = false;
    const wait = new Holder(currentOwner(), () => {
      if (signal !== undefined) unfollow(signal, follower);
      if (!isSettled) reject(new DOMException("when: its owner was stopped", "AbortError"));
    });
    const settle = (how: (outcome: unknown) => void, outcome: unknown): void => {
      isSettled = true;
      how(outcome);
      // Apart from the stop, which would throw the errors of the test's cleanups and not report them.
      stopOwned(wait);
      stopperOf(wait)();
    };
    const follower: Abortable = { abort: (reason) => settle(reject, reason) };
    const check = (): void => {
      try {
        const result = test();
        if (result) settle(resolve, result);
      } catch (error) {
        settle(reject, error);
      }
    };
    if (signal !== undefined) follow(signal, follower);
    try {
      runUnder(wait, () => effect(check));
    } catch (error) {
      // Another effect failed, woken by something that the test wrote.
      settle(reject, error);
    }
  });
}
