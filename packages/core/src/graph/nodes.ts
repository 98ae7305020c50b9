/** What a node is, and what state it is in. */
export enum Flag {
  None = 0,
  Computed = 1 << 0,
  Effect = 1 << 1,
  Probe = 1 << 2,
  /** The node itself says whether it differs from what a link saw: identity cannot tell. */
  Judges = 1 << 3,
  /** Its links are in its sources' lists of readers, so that writes reach it. */
  Watching = 1 << 4,
  /** Something upstream was written. Its sources must be checked before it is trusted. */
  Stale = 1 << 5,
  /** Everything downstream has been marked, so marking can stop here. */
  Notified = 1 << 6,
  /** It must run, whatever its sources say. */
  Dirty = 1 << 7,
  /** It is being checked or run. To reach it again is a cycle. */
  Busy = 1 << 8,
  /** Its value is a `Failure`. */
  Failed = 1 << 9,
  Stopped = 1 << 10,
  Marked = Stale | Notified,
  /** Anything that keeps a computed from simply handing over what it holds. */
  Unusual = Stale | Dirty | Busy | Failed | Judges,
}

/**
 * An edge of the graph. It is always in its reader's list of sources, in the order of reading, and
 * in its source's list of readers only while the reader is watching. That is why a computed that
 * nothing watches can be collected.
 */
export interface Link {
  source: Source;
  readonly reader: Reader;
  /** What the reader saw. Comparing values, not versions, lets "set and set back" wake nobody. */
  seen: unknown;
  nextSource: Link | undefined;
  previousReader: Link | undefined;
  nextReader: Link | undefined;
}

/** Something that can be read: a signal, a computed or a probe. */
export interface Source {
  flags: number;
  firstReader: Link | undefined;
  lastReader: Link | undefined;
  /** The last run that read it, so that a second read in that run adds no link. */
  readIn: number;
  /** What a link would see now. */
  current: unknown;
  /** Asked instead of comparing with `current` when the node judges or has failed. Never throws. */
  differsFrom(seen: unknown): boolean;
}

/** A source that is told when it gains its first watching reader, and loses its last. */
export interface ProbeSource extends Source {
  watch(): void;
  unwatch(): void;
}

/** Something that reads: a computed, an effect or a tracker. */
export interface Reader extends Owner {
  firstSource: Link | undefined;
  /** During a run, the last link that the run has confirmed. Those after it are from the run before. */
  lastSource: Link | undefined;
  runId: number;
}

/** A reader at the end of the graph, which acts on a mark instead of passing it on. */
export interface Sink extends Reader {
  /** Called while marking, so it may only note that there is work to do. */
  wake(): void;
}

/** A computed, as the algorithms see it. */
export interface Derived extends Source, Reader {
  /** While it is not watching: the epoch in which it was last known to be current. */
  checkedIn: number;
  /** While it is being checked: the link by which the check came, and will go back. */
  reachedBy: Link | undefined;
  recompute(): void;
  refresh(): void;
}

/** Something that stops what was made inside it. */
export interface Owner {
  flags: number;
  lastOwned: Owned | undefined;
  readonly owner: Owner | undefined;
  readonly boundary: Boundary | undefined;
}

/** Something that is stopped with its owner. */
export interface Owned extends Owner {
  owner: Owner | undefined;
  boundary: Boundary | undefined;
  previousOwned: Owned | undefined;
  nextOwned: Owned | undefined;
  /** Lets go of whatever the node itself holds. Called once. */
  release(): void;
}

/** An `onError` handler, with the ones that enclose it. */
export interface Boundary {
  readonly onError: (error: unknown) => void;
  readonly outer: Boundary | undefined;
}
