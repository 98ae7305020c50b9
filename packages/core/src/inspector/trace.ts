import { requireFunction } from "../arguments.js";
import { Thrown } from "../computed.js";
import { effectNames, interceptReruns } from "../effect.js";
import { currentBoundary, report } from "../errors.js";
import { differs, isSuspect } from "../graph/checking.js";
import { detached } from "../graph/context.js";
import { type Boundary, type Derived, Flag, type Link, type Reader } from "../graph/nodes.js";
import type { Revision } from "../graph/revision.js";
import { Unseen } from "../graph/unseen.js";
import { own } from "../ownership.js";
import type { Probe, Question } from "../probe.js";
import type { Stop } from "../stop.js";
import type { Explained } from "../traits.js";
import type { Cause, EffectRun } from "./effect-run.js";
import { subjectOf, traitsOf } from "./identity.js";
import { printRun } from "./print-run.js";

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

function answersOf({ source, seen }: Link): Partial<Cause> {
  const question: Question & Partial<Explained> = (source as Probe).question;
  const cause: Partial<Cause> = question.key === undefined ? {} : { key: question.key };
  if (question.answerIn === undefined) return cause;
  if (!(seen instanceof Unseen)) cause.previous = question.answerIn(seen);
  try {
    cause.value = question.answerIn(detached(() => question.answerNow?.()));
  } catch {
    // A view that has failed has no answer. The effect meets that error for itself.
  }
  return cause;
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

/**
 * Reports each later run of any effect, just after it, with what it had read that changed. The default
 * listener prints one line. A listener runs untracked, and its errors are handled as an effect's are.
 *
 * @param listener Gets a record of each run.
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
