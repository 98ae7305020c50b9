import { WritableValue } from "@tendril/core/internal";

const uncached = /* @__PURE__ */ new WeakSet<object>();

/** Records that a value can change without a write that the graph sees. */
export function markUncached(value: object): void {
  uncached.add(value);
}

/** Whether the graph hears of every change to a value. Nothing is known of a user's own `Writable`. */
export function canBeCached(value: object): boolean {
  return value instanceof WritableValue && !uncached.has(value);
}
