import { label } from "../arguments.js";
import type { Computed } from "../computed.js";
import { Flag, type Source } from "../graph/nodes.js";
import { Probe } from "../probe.js";
import type { Signal } from "../signal.js";
import type { Explained, Traits } from "../traits.js";

/** What a probe says of itself. Other sources say nothing. */
export function explanationOf(source: Source): Partial<Explained> {
  return source instanceof Probe ? (source.question as Partial<Explained>) : {};
}

export function traitsOf(source: Source): Traits<unknown> {
  return (source as Signal<unknown> | Computed<unknown>).traits ?? {};
}

/** How error messages name a source, or the structure that it is part of. */
export function subjectOf(source: Source): string {
  if (source instanceof Probe) return explanationOf(source).topic?.subject ?? "structure";
  const { subject, name } = traitsOf(source);
  return subject ?? label(source.flags & Flag.Computed ? "computed" : "signal", name);
}
