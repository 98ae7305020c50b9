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

/** A signal that aborts after its source, and that nobody else listens to. */
interface Echo {
  readonly signal: AbortSignal;
  readonly listener: () => void;
}

/** One for each source, which may remember every signal that was ever made to depend on it. */
const echoes = /* @__PURE__ */ new WeakMap<AbortSignal, Echo>();

/** What is used here of Node's globals, where there are any. */
interface Host {
  Deno?: unknown;
  process?: {
    getBuiltinModule?(id: "node:events"): {
      addAbortListener(signal: AbortSignal, listener: () => void): unknown;
    };
  };
}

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
  if (all.size === 0) listen(signal);
  followers.set(signal, all.add(follower));
}

/** Takes back {@link follow}. The last follower leaves nothing on the signal. */
export function unfollow(signal: AbortSignal, follower: Abortable): void {
  const all = followers.get(signal);
  if (!all?.delete(follower) || all.size > 0) return;
  followers.delete(signal);
  signal.removeEventListener("abort", onAbort);
  const echo = echoes.get(signal);
  echo?.signal.removeEventListener("abort", echo.listener);
}

/** Listens in a way that an earlier listener cannot defeat with `stopImmediatePropagation`. */
function listen(signal: AbortSignal): void {
  const host = globalThis as Host;
  // Deno has this function too, but there it is a plain listener.
  const events = host.Deno ? undefined : host.process?.getBuiltinModule?.("node:events");
  if (events !== undefined) {
    events.addAbortListener(signal, onAbort);
  } else {
    signal.addEventListener("abort", onAbort);
    const echo = echoOf(signal);
    echo?.signal.addEventListener("abort", echo.listener);
  }
}

function echoOf(source: AbortSignal): Echo | undefined {
  try {
    if (!echoes.has(source)) {
      echoes.set(source, { signal: AbortSignal.any([source]), listener: onAbort.bind(source) });
    }
  } catch {
    // An older browser has no `AbortSignal.any`, and none takes a polyfill's signal.
  }
  return echoes.get(source);
}

function onAbort(this: AbortSignal): void {
  if (this.aborted) {
    hold(abortFollowers, this);
    flushQuietly();
  } else {
    // Anyone can dispatch an "abort" event, and that uses up a listener of `addAbortListener`.
    this.addEventListener("abort", onAbort);
  }
}

function abortFollowers(signal: AbortSignal): void {
  for (const follower of followers.get(signal) ?? []) follower.abort(signal.reason);
}
