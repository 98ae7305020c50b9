import { mustBe, readOptions } from "./arguments.js";
import { flushQuietly, hold } from "./scheduler.js";

/** The platform's own type. Naming it would break the types of a user with neither DOM nor Node's. */
export type AbortSignal = typeof globalThis extends { AbortSignal: { prototype: infer T } }
  ? T
  : never;

/** Something that an `AbortSignal` can end. */
export interface Abortable {
  /** Called in a batch. It must call {@link unfollow}, and must not throw. */
  abort(reason: unknown): void;
}

/**
 * A signal is given one listener, however many follow it. Node's signals take linear time to add or
 * remove a listener, and warn of a leak at the eleventh.
 */
const followers = /* @__PURE__ */ new WeakMap<AbortSignal, Set<Abortable>>();

/** The `signal` option, if given. Throws a `TypeError` unless it is an `AbortSignal`, of any realm. */
export function readSignal(
  subject: string,
  options: { signal?: AbortSignal } | undefined,
): AbortSignal | undefined {
  if (options === undefined) return undefined;
  const { signal } = readOptions(subject, options);
  if (signal === undefined) return undefined;
  if (typeof signal?.aborted === "boolean" && typeof signal.addEventListener === "function") {
    return signal;
  }
  throw new TypeError(mustBe(subject, "signal", "an AbortSignal", signal));
}

/** Aborts `follower` when the signal aborts, which it has not yet done. */
export function follow(signal: AbortSignal, follower: Abortable): void {
  const all = followers.get(signal) ?? new Set();
  if (all.size === 0) signal.addEventListener("abort", onAbort);
  followers.set(signal, all.add(follower));
}

/** Takes back {@link follow}. The last follower leaves nothing on the signal. */
export function unfollow(signal: AbortSignal, follower: Abortable): void {
  const all = followers.get(signal);
  if (!all?.delete(follower) || all.size > 0) return;
  followers.delete(signal);
  signal.removeEventListener("abort", onAbort);
}

function onAbort(this: AbortSignal): void {
  // Anyone can dispatch an "abort" event at a signal that has not aborted.
  if (!this.aborted) return;
  hold(abortFollowers, this);
  flushQuietly();
}

function abortFollowers(signal: AbortSignal): void {
  for (const follower of followers.get(signal) ?? []) follower.abort(signal.reason);
}
