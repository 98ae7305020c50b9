import { detached } from "@tendril/core";
import { combine, isDetached, isStackOverflow, report } from "@tendril/core/internal";
import type { ListenerList } from "./listener-list.js";
import type { Subscription } from "./subscription.js";

/** Whether anyone listened, or else the errors that no `onError` took. */
type Outcome = boolean | unknown[];

let isDelivering = false;

// The arguments are passed on as `...args` at each step, and are never used as an array. That lets
// the compiler forward them from stack to stack, and allocate nothing.

/** Delivers an event to a list, then throws the errors that nobody handled. */
export function emitTo(list: ListenerList, ...args: unknown[]): boolean {
  const subscriptions = list.inOrder();
  const outcome = deliver(subscriptions, subscriptions.length, ...args);
  if (typeof outcome === "boolean") return outcome;
  throw combine(outcome);
}

/** As {@link emitTo}, for the listeners of a name and then those of every name, as one event. */
export function emitToBoth(
  named: ListenerList | undefined,
  any: ListenerList,
  name: PropertyKey,
  ...args: unknown[]
): boolean {
  const first = named?.inOrder() ?? [];
  const second = any.inOrder();
  // Noted now, so that a catch-all that the first listeners add does not hear this event.
  const { length } = second;
  const outcomes = [deliver(first, first.length, ...args), deliver(second, length, name, ...args)];
  if (!outcomes.some(Array.isArray)) return outcomes.includes(true);
  throw combine(outcomes.filter(Array.isArray).flat());
}

function deliver(
  subscriptions: readonly Subscription[],
  count: number,
  ...args: unknown[]
): Outcome {
  if (!isDetached()) return deliverDetached(subscriptions, count, ...args);
  let isHeard = false;
  let errors: unknown[] | undefined;
  const isNested = isDelivering;
  isDelivering = true;
  try {
    for (let place = 0; place < count; place++) {
      const subscription = subscriptions[place];
      // Read first, because a subscription that ends forgets it.
      const { boundary } = subscription;
      try {
        const listener = subscription.plain ?? subscription.claim();
        if (listener === undefined) continue;
        isHeard = true;
        listener(...args);
      } catch (error) {
        // If every level of an endless recursion went on to its next listener, two listeners that
        // both emit would take exponential time. Only the outermost emit goes on.
        if (isNested && isStackOverflow(error)) throw error;
        errors ??= [];
        report(boundary, error, errors);
      }
    }
  } finally {
    isDelivering = isNested;
  }
  return errors !== undefined && errors.length > 0 ? errors : isHeard;
}

// Apart from `deliver`, because a function that makes a closure allocates its context at every call.
function deliverDetached(
  subscriptions: readonly Subscription[],
  count: number,
  ...args: unknown[]
): Outcome {
  return detached(() => deliver(subscriptions, count, ...args));
}
