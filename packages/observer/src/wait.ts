import type { Stop } from "@tendril/core";
import { readSignal } from "@tendril/core/internal";
import { ClosedError } from "./closed-error.js";
import { type InnerOptions, ON_END, type WaitOptions } from "./options.js";

/** Subscribes to one kind of event, which arrives as one value. */
export type Listen<T> = (listener: (value: T) => void, options: InnerOptions) => Stop;

/** A promise of the next event. */
export function waitFor<T>(
  source: string,
  listen: Listen<T>,
  options: WaitOptions | undefined,
): Promise<T> {
  const signal = readSignal(source, options);
  return new Promise((resolve, reject) => {
    let hasCome = false;
    const onEvent = (value: T): void => {
      hasCome = true;
      stop();
      resolve(value);
    };
    const onEnd = (): void => {
      if (hasCome) return;
      const cause = "it was closed, or the owner of the wait stopped, before the event came";
      reject(signal?.aborted ? signal.reason : new ClosedError(`${source}: ${cause}`));
    };
    const stop = listen(onEvent, { signal, [ON_END]: onEnd });
  });
}
