import type { ValueOptions } from "./value.js";

/** The options of a signal or a computed. One that is part of a structure says which, for the inspector. */
export interface Traits<T> extends ValueOptions<T> {
  /** How error messages name that structure. */
  readonly subject?: string;
  /** Which of its fields or members this is. */
  readonly key?: unknown;
  /** What it stores in place of a value, when it has none. */
  readonly absent?: unknown;
}

/** A structure that joins the graph by probes, as the inspector sees it. */
export interface Topic {
  /** How error messages name it. */
  readonly subject: string;
  /** What it is made from: topics, readers that work for it, and public structures. */
  inputs?(): Iterable<unknown>;
}

/** What a probe's question can tell the inspector. */
export interface Explained {
  readonly topic: Topic;
  /** The key that was asked about, and the old and new answers, where there are such things. */
  explain?(seen: unknown): { key?: unknown; previous?: unknown; value?: unknown };
}
