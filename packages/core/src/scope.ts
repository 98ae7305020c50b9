import { readOptions, requireFunction } from "./arguments.js";
import { currentOwner, runUnder } from "./graph/context.js";
import { Flag } from "./graph/nodes.js";
import { Holder, stopAfter, stopNode, stopperOf } from "./ownership.js";
import type { Stop } from "./stop.js";

/** The options of {@link scope}. */
export interface ScopeOptions {
  /** Takes the later errors of the effects, listeners and cleanups made in the scope. */
  onError?: (error: unknown) => void;
}

/**
 * Runs a function, untracked, and owns the effects, subscriptions, listeners, views and scopes that
 * it makes.
 *
 * @param run Makes the things that the scope will own. It is called at once.
 * @param options A handler for their later errors.
 * @returns A function that stops them all, last made first.
 * @throws What `run` threw, after stopping what it had made.
 */
export function scope(run: () => void, options?: ScopeOptions): Stop {
  requireFunction("scope", "run", run);
  const { onError } = readOptions("scope", options);
  if (onError !== undefined) requireFunction("scope", "onError", onError);
  const node = new Holder(currentOwner());
  if (onError !== undefined) node.boundary = { onError, outer: node.boundary };
  node.flags |= Flag.Busy;
  try {
    runUnder(node, run);
  } catch (error) {
    throw stopAfter(node, error);
  } finally {
    node.flags &= ~Flag.Busy;
    if (node.flags & Flag.Stopped) node.boundary = undefined;
  }
  // Its owner was stopped while it ran, so nothing else will stop what it made after that.
  if (node.flags & Flag.Stopped) stopNode(node);
  return stopperOf(node);
}
