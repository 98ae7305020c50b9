import { flushQuietly, hold, mustBe, readOptions } from "@tendril/core/internal";

/** The options of a call that may have to wait. */
export interface WaitOptions {
  /** Gives up the wait. The call then rejects with the signal's reason, and moves no item. */
  signal?: AbortSignal;
}

/** Something that a signal can end. */
export interface Abortable {
  abort(reason: unknown): void;
}

/** One listener serves all who follow a signal: a listener each would cost O(n) to add, and warn. */
const followers = new WeakMap<AbortSignal, Set<Abortable>>();

/** The signal in a call's options. Throws a `TypeError` if it is something else. */
export function readSignal(
  subject: string,
  options: WaitOptions | undefined,
): AbortSignal | undefined {
  if (options === undefined) return undefined;
  const { signal } = readOptions(subject, options);
  // Not `instanceof`, since a signal may come from another realm.
  if (
    signal === undefined ||
    (typeof signal?.aborted === "boolean" && "addEventListener" in signal)
  )
    return signal;
  throw new TypeError(mustBe(subject, "signal", "an AbortSignal", signal));
}

/** Aborts `follower` with a signal that is not aborted yet, unless `unfollow` comes first. */
export function follow(signal: AbortSignal, follower: Abortable): void {
  const others = followers.get(signal);
  if (others !== undefined) {
    others.add(follower);
  } else {
    followers.set(signal, new Set([follower]));
    signal.addEventListener("abort", onAbort);
  }
}

export function unfollow(signal: AbortSignal, follower: Abortable): void {
  const all = followers.get(signal);
  if (all?.delete(follower) && all.size === 0) {
    followers.delete(signal);
    signal.removeEventListener("abort", onAbort);
  }
}

function onAbort(this: AbortSignal): void {
  // Anyone can dispatch an event of this name.
  if (!this.aborted) return;
  hold(abortAll, this);
  flushQuietly();
}

function abortAll(signal: AbortSignal): void {
  for (const follower of followers.get(signal) ?? []) follower.abort(signal.reason);
}
