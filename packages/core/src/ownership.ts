import { requireFunction } from "./arguments.js";
import { report, unhandled } from "./errors.js";
import { currentOwner, isDetached, runUnder } from "./graph/context.js";
import { type Boundary, Flag, type Owned, type Owner } from "./graph/nodes.js";
import { flush, flushAfter, hold } from "./scheduler.js";
import { type Stop, toStop } from "./stop.js";

/** Makes `node` the last thing that `owner` has made. */
export function adopt(owner: Owner | undefined, node: Owned): void {
  if (!owner) return;
  const last = owner.lastOwned;
  node.owner = owner;
  node.boundary = owner.boundary;
  node.previousOwned = last;
  if (last) last.nextOwned = node;
  owner.lastOwned = node;
}

/** Stops one node, but not yet what it owns. */
function retire(node: Owned): void {
  const { owner, boundary, previousOwned, nextOwned } = node;
  if (previousOwned) previousOwned.nextOwned = nextOwned;
  if (nextOwned) nextOwned.previousOwned = previousOwned;
  else if (owner) owner.lastOwned = previousOwned;
  node.owner = node.previousOwned = node.nextOwned = undefined;
  // One that is stopped in mid-run may still have errors to report.
  if (!(node.flags & Flag.Busy)) node.boundary = undefined;
  node.flags |= Flag.Stopped;
  try {
    node.release();
  } catch (error) {
    report(boundary, error);
  }
}

/** Stops everything that `root` owns, last made first. The caller is in a batch. */
export function stopOwned(root: Owner): void {
  if (root.lastOwned) stopDescendants(root);
}

// Apart, because a function that makes a closure allocates its context at every call.
function stopDescendants(root: Owner): void {
  runUnder(undefined, () => {
    const path = [root];
    while (path.length > 0) {
      const node = path[path.length - 1].lastOwned;
      if (!node) {
        path.pop();
      } else {
        retire(node);
        path.push(node);
      }
    }
  });
}

/** Stops a node and all that it owns. Returns the errors that no `onError` took, if any. */
function stopTree(node: Owned): unknown[] | undefined {
  const earlier = unhandled.length;
  if (!(node.flags & Flag.Stopped)) {
    if (isDetached()) retire(node);
    else runUnder(undefined, retire.bind(undefined, node));
  }
  stopOwned(node);
  return unhandled.length > earlier ? unhandled.splice(earlier) : undefined;
}

/** Stops a node as its `Stop` does: the errors of its cleanups are thrown, inside a batch too. */
export function stopNode(node: Owned): void {
  const errors = hold(stopTree, node);
  if (errors) throw flushAfter(errors);
  flush();
}

/** Stops a node whose making threw `error`, and returns the error to throw in its place. */
export function stopAfter(node: Owned, error: unknown): unknown {
  return flushAfter([error].concat(hold(stopTree, node) ?? []));
}

function stopThis(this: Owned): void {
  if (!(this.flags & Flag.Stopped)) stopNode(this);
}

export function stopperOf(node: Owned): Stop {
  // A bound function is smaller than a closure with its context.
  return toStop(stopThis.bind(node));
}

/** A place in the tree of owners that reads nothing: a scope, or a cleanup. */
export class Holder implements Owned {
  flags: number = Flag.None;
  lastOwned: Owned | undefined = undefined;
  owner: Owner | undefined = undefined;
  boundary: Boundary | undefined = undefined;
  previousOwned: Owned | undefined = undefined;
  nextOwned: Owned | undefined = undefined;

  constructor(
    owner: Owner | undefined,
    private cleanup?: () => void,
  ) {
    adopt(owner, this);
  }

  release(): void {
    const cleanup = this.cleanup;
    this.cleanup = undefined;
    cleanup?.();
  }
}

/**
 * Runs `cleanup` once: when the current owner, if there is one, stops or runs again, or when the
 * returned function is called. It runs in a batch, with no reader and no owner.
 */
export function own(cleanup: () => void): Stop {
  return stopperOf(new Holder(currentOwner(), cleanup));
}

/**
 * Registers a function to run when the current scope, effect or computed stops or runs again.
 * Cleanups run last registered first, untracked.
 *
 * @param cleanup The function to run, once.
 * @throws Error if there is no owner, because the cleanup would never run.
 */
export function onCleanup(cleanup: () => void): void {
  requireFunction("onCleanup", "cleanup", cleanup);
  const owner = currentOwner();
  if (!owner) {
    throw new Error("onCleanup: there is no owner. Call it inside a scope, effect or computed");
  }
  new Holder(owner, cleanup);
}
