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
  /** Its rows, if it has rows. */
  readonly members?: { readonly size: number };
  /** What keeps it up to date, if anything does. */
  readonly maker?: Maker | undefined;
  /** Set if users never meet it, so that it is drawn as part of whatever reads it. */
  readonly isHidden?: boolean;
}

/** What fills a {@link Topic}. If it fills several, as a `groupBy` does, its output stands for all. */
export interface Maker {
  readonly output: Topic;
  /** What it draws on: topics, public values, and readers that work for it. */
  inputs(): Iterable<object | undefined>;
}

/** What a probe's question can tell the inspector. */
export interface Explained {
  readonly topic: Topic;
  /** The key that was asked about, if one was. */
  readonly key?: unknown;
  /** Turns what a reader tracked into the answer that it was given, if there is just one. */
  readonly answerIn?: ((seen: unknown) => unknown) | undefined;
}
