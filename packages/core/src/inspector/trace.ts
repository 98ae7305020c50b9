import { describe, label, requireFunction } from "../arguments.js";
import { Thrown } from "../computed.js";
import { effectNames, interceptReruns } from "../effect.js";
import { currentBoundary, report } from "../errors.js";
import { differs, isSuspect } from "../graph/checking.js";
import { type Boundary, type Derived, Flag, type Link, type Reader } from "../graph/nodes.js";
import type { Revision } from "../graph/revision.js";
import { Unseen } from "../graph/unseen.js";
import { own } from "../ownership.js";
import type { Stop } from "../stop.js";
import { explanationOf, subjectOf, traitsOf } from "./identity.js";

/** Something that an effect read, and that changed. */
export interface Cause {
  /** The label that error messages use for it, such as `HashTable "stock"`. */
  source: string;
  /** The key, field or member that was read, if it was one. */
  key?: unknown;
  /** What the effect was given last time, if the question has one answer. */
  previous?: unknown;
  /** What the answer has become. */
  value?: unknown;
}

/** One later run of an effect. */
export interface EffectRun {
  /** The effect's `name` option. */
  name: string | undefined;
  /** In the order in which the run before read them. */
  causes: Cause[];
}

interface Tracer {
  readonly listener: (run: EffectRun) => void;
  readonly boundary: Boundary | undefined;
}

const tracers = /* @__PURE__ */ new Set<Tracer>();

function causeOf(link: Link): Cause | undefined {
  if (!differs(link)) return undefined;
  const cause = { source: subjectOf(link.source) };
  return { ...cause, ...(link.source.flags & Flag.Probe ? answersOf(link) : valuesOf(link)) };
}

function answersOf({ source, seen }: Link): Partial<Cause> | undefined {
  if (seen instanceof Unseen) return undefined;
  try {
    return explanationOf(source).explain?.(seen);
  } catch {
    // A view that has failed has no answer. The effect meets that error for itself.
    return undefined;
  }
}

function valuesOf({ source, seen }: Link): Partial<Cause> {
  const { key, absent } = traitsOf(source);
  const cause: Partial<Cause> = key === undefined ? {} : { key };
  const note = (side: "previous" | "value", held: unknown): void => {
    if (held instanceof Thrown || held instanceof Unseen) return;
    const value = source.flags & Flag.Judges ? (held as Revision<unknown>).value : held;
    cause[side] = value === absent ? undefined : value;
  };
  note("previous", seen);
  note("value", source.current);
  return cause;
}

function isUnchecked({ source }: Link): boolean {
  return (source.flags & Flag.Computed) !== 0 && isSuspect(source as Derived);
}

/**
 * The graph checks an effect's sources only up to the first that changed. To run the computeds after
 * that would change what the program does, so those are judged once the effect has read them again.
 */
function traceRun<E extends Reader>(effect: E, run: (effect: E) => void): void {
  const verdicts: (() => Cause | undefined)[] = [];
  for (let link = effect.firstSource; link !== undefined; link = link.nextSource) {
    if (isUnchecked(link)) {
      const before = { ...link };
      verdicts.push(() => (isUnchecked(before) ? undefined : causeOf(before)));
    } else {
      const cause = causeOf(link);
      if (cause !== undefined) verdicts.push(() => cause);
    }
  }
  try {
    run(effect);
  } finally {
    const causes = verdicts.flatMap((verdict) => verdict() ?? []);
    for (const { listener, boundary } of tracers) {
      try {
        listener({ name: effectNames.get(effect), causes });
      } catch (error) {
        report(boundary, error);
      }
    }
  }
}

function describeCause(cause: Cause): string {
  const what = "key" in cause ? `${cause.source} at ${describe(cause.key)}` : cause.source;
  return "previous" in cause && "value" in cause
    ? `${what} changed from ${describe(cause.previous)} to ${describe(cause.value)}`
    : `${what} changed`;
}

function printRun({ name, causes }: EffectRun): void {
  const line = `${label("effect", name)} ran: ${causes.map(describeCause).join("; ")}`;
  console.log(line.replace(/[\r\n]+/g, " "));
}

/**
 * Reports each later run of any effect, just after it, with what it had read that changed. The default
 * listener prints one line. A listener runs untracked, and its errors are handled as an effect's are.
 *
 * @returns A function that stops it. It also stops with its owner.
 *
 * @example
 * ```ts
 * using tracing = trace();
 * stock.set("pears", 0); // effect "reorder" ran: HashTable "stock" at "pears" changed from 3 to 0
 * ```
 */
export function trace(listener: (run: EffectRun) => void = printRun): Stop {
  requireFunction("trace", "listener", listener);
  const tracer = { listener, boundary: currentBoundary() };
  tracers.add(tracer);
  interceptReruns(traceRun);
  return own(() => {
    tracers.delete(tracer);
    if (tracers.size === 0) interceptReruns(undefined);
  });
}
