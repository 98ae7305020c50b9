import type { Stop } from "@tendril/core";
import { isThenable, readSignal, requireFunction } from "@tendril/core/internal";
import { ClosedError } from "./closed-error.js";
import { type InnerOptions, ON_END, type WaitOptions } from "./options.js";

/** Subscribes to one kind of event, which arrives as one value. */
export type Listen<T> = (listener: (value: T) => void, options: InnerOptions) => Stop;

/** A promise of the next event that passes `where`, which is given `argumentsOf` that event. */
export function waitFor<T, Args extends unknown[]>(
  source: string,
  listen: Listen<T>,
  options: WaitOptions<Args> | undefined,
  argumentsOf: (value: T) => Args,
): Promise<T> {
  const signal = readSignal(source, options);
  const where = options?.where;
  if (where !== undefined) requireFunction(source, "where", where);
  return new Promise((resolve, reject) => {
    let hasCome = false;
    const onEvent = (value: T): void => {
      try {
        if (where !== undefined && !passes(source, where(...argumentsOf(value)))) return;
        resolve(value);
      } catch (error) {
        reject(error);
      }
      hasCome = true;
      stop();
    };
    const onEnd = (): void => {
      if (hasCome) return;
      const cause =
        "it was closed, its listeners were removed, or the owner of the wait stopped, before the event came";
      reject(signal?.aborted ? signal.reason : new ClosedError(`${source}: ${cause}`));
    };
    const stop = listen(onEvent, { signal, [ON_END]: onEnd });
  });
}

function passes(source: string, verdict: unknown): boolean {
  if (!isThenable(verdict)) return Boolean(verdict);
  throw new TypeError(`${source}: where must answer at once, but it returned a promise`);
}
