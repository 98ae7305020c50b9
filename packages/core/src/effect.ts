import { readOptions, requireFunction } from "./arguments.js";
import { report } from "./errors.js";
import { sourcesChanged } from "./graph/checking.js";
import { currentOwner, swapReader } from "./graph/context.js";
import { beginRun, dropSources, endFailedRun, endRun } from "./graph/links.js";
import { rearm } from "./graph/marking.js";
import {
  type Boundary,
  type Derived,
  Flag,
  type Link,
  type Owned,
  type Owner,
  type Reader,
  type Sink,
} from "./graph/nodes.js";
import { adopt, Holder, stopAfter, stopOwned, stopperOf } from "./ownership.js";
import { enqueue, flush, hold, type Job, postpone } from "./scheduler.js";
import type { Stop } from "./stop.js";

/** The options of {@link effect}. */
export interface EffectOptions {
  /** A name for the inspector's `trace`. */
  name?: string;
}

/** Apart from the effects, so that one with no name pays nothing. */
export const effectNames: WeakMap<Reader, string | undefined> = /* @__PURE__ */ new WeakMap();

type Interceptor = <E extends Reader>(effect: E, run: (effect: E) => void) => void;

let interceptor: Interceptor | undefined;

/** Lets the inspector make each later run of an effect, so that it can look before and after. */
export function interceptReruns(next: Interceptor | undefined): void {
  interceptor = next;
}

class Effect implements Sink, Owned, Job {
  flags: number = Flag.Effect | Flag.Watching;
  firstSource: Link | undefined = undefined;
  lastSource: Link | undefined = undefined;
  runId = 0;
  lastOwned: Owned | undefined = undefined;
  owner: Owner | undefined = undefined;
  boundary: Boundary | undefined = undefined;
  previousOwned: Owned | undefined = undefined;
  nextOwned: Owned | undefined = undefined;
  runs = 0;
  body: (() => unknown) | undefined;

  constructor(body: () => unknown) {
    this.body = body;
  }

  wake(): void {
    enqueue(this);
  }

  execute(): void {
    const boundary = this.boundary;
    if (this.owner !== undefined && waitsForOwner(this)) {
      postpone(this);
      return;
    }
    this.flags &= ~Flag.Marked;
    try {
      if (!sourcesChanged(this)) return;
      if (interceptor === undefined) run(this);
      else interceptor(this, run);
    } catch (error) {
      // A stack overflow may have cut the check short.
      rearm(this);
      report(boundary, error);
    }
  }

  abandon(error: Error): void {
    this.flags &= ~Flag.Marked;
    rearm(this);
    report(this.boundary, error);
  }

  release(): void {
    this.body = undefined;
    dropSources(this);
  }
}

/** Whether an effect above this one is due. It must go first, since it may stop this one. */
function waitsForOwner(node: Effect): boolean {
  for (let owner = node.owner; owner !== undefined; owner = owner.owner) {
    if (!(owner.flags & Flag.Notified)) continue;
    if (owner.flags & Flag.Effect) return true;
    if (owner.flags & Flag.Computed) (owner as Derived).refresh();
  }
  return false;
}

function run(node: Effect): void {
  stopOwned(node);
  const body = node.body;
  if (body === undefined) return;
  const outer = beginRun(node);
  node.flags |= Flag.Busy;
  try {
    const cleanup = body();
    if (typeof cleanup === "function") new Holder(node, cleanup as () => void);
    endRun(node);
  } catch (error) {
    endFailedRun(node);
    throw error;
  } finally {
    swapReader(outer);
    node.flags &= ~Flag.Busy;
    if (node.flags & Flag.Stopped) {
      // It was stopped in mid-run, and may have read and made things since.
      node.boundary = undefined;
      dropSources(node);
      stopOwned(node);
    }
  }
}

/** @hidden For `bodies.map(effect)`, which passes an index and the list. */
export function effect(body: () => unknown, index: number, list: readonly unknown[]): Stop;
/**
 * Runs a function now, and again whenever something that it read has changed: straight after the
 * write, or when the outermost batch ends. A function that it returns is its cleanup, which runs
 * before the next run and when the effect stops.
 *
 * If a later run throws, the effect stays subscribed, and the error goes to the nearest `onError`
 * or else is thrown by the write.
 *
 * @param body The function to run. It may return a cleanup function.
 * @param options A name for debugging.
 * @returns A function that stops it. It also stops with its owner.
 * @throws What the first run threw. Whenever this call throws, the effect is stopped.
 */
export function effect(body: () => unknown, options?: EffectOptions): Stop;
export function effect(
  body: () => unknown,
  options?: EffectOptions | number,
  list?: unknown,
): Stop {
  requireFunction("effect", "run", body);
  const node = new Effect(body);
  if (options !== undefined && list === undefined) {
    effectNames.set(node, readOptions("effect", options as EffectOptions).name);
  }
  adopt(currentOwner(), node);
  try {
    hold(run, node);
    flush();
  } catch (error) {
    throw stopAfter(node, error);
  }
  return stopperOf(node);
}
