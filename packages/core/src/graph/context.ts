import { requireFunction } from "../arguments.js";
import { Flag, type Owner, type Reader } from "./nodes.js";

/** The computed, effect or tracker that a read subscribes. */
export let activeReader: Reader | undefined;

// A running reader is also the owner, so a run swaps one variable. This one counts only without it.
let untrackedOwner: Owner | undefined;

/** Makes `reader` the active one, and returns the one to put back. */
export function swapReader(reader: Reader | undefined): Reader | undefined {
  const outer = activeReader;
  activeReader = reader;
  return outer;
}

/** Whether a read made now would subscribe anything. */
export function isTracking(): boolean {
  return activeReader !== undefined;
}

/** Whether there is neither a reader nor an owner, so that `detached` would change nothing. */
export function isDetached(): boolean {
  return activeReader === undefined && untrackedOwner === undefined;
}

/** Whether a computed or an effect is running this code, though perhaps untracked or in a scope. */
export function isInsideReader(): boolean {
  for (let owner = untrackedOwner; owner !== undefined; owner = owner.owner)
    if (owner.flags & Flag.Busy && owner.flags & (Flag.Computed | Flag.Effect)) return true;
  return isTracking();
}

export function currentOwner(): Owner | undefined {
  return activeReader ?? untrackedOwner;
}

/** Runs a function untracked, under the given owner. */
export function runUnder<T>(owner: Owner | undefined, run: () => T): T {
  const outerReader = activeReader;
  const outerOwner = untrackedOwner;
  activeReader = undefined;
  untrackedOwner = owner;
  try {
    return run();
  } finally {
    activeReader = outerReader;
    untrackedOwner = outerOwner;
  }
}

/**
 * Runs a function whose reads subscribe nothing. What it makes still belongs to the current owner.
 *
 * @param run The function to call, at once.
 * @returns What `run` returns.
 */
export function untracked<T>(run: () => T): T {
  requireFunction("untracked", "run", run);
  return runUnder(currentOwner(), run);
}

/**
 * Runs a function whose reads subscribe nothing, and with no owner: what it makes lives until it
 * is stopped by hand.
 *
 * @param run The function to call, at once.
 * @returns What `run` returns.
 */
export function detached<T>(run: () => T): T {
  requireFunction("detached", "run", run);
  return runUnder(undefined, run);
}
