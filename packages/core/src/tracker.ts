import { sourcesChanged } from "./graph/checking.js";
import { currentOwner, swapReader } from "./graph/context.js";
import { beginRun, dropSources, endFailedRun, endRun, track } from "./graph/links.js";
import { mark, rearm } from "./graph/marking.js";
import {
  type Boundary,
  Flag,
  type Link,
  type Owned,
  type Owner,
  type Sink,
} from "./graph/nodes.js";
import { stopOwned } from "./ownership.js";

/** Where in the tree of owners a view was made. Its trackers run there, however much later. */
export interface Site {
  readonly owner: Owner | undefined;
  readonly boundary: Boundary | undefined;
}

export function currentSite(): Site {
  const owner = currentOwner();
  return { owner, boundary: owner?.boundary };
}

/** How many of a source's newest readers are searched for a twin. */
const NEAREST = 4;

/**
 * A reader and owner that never runs by itself: it is told that it may be out of date, and whoever
 * holds it decides when to check it, run it and stop it, always inside a batch. A view has one for
 * each set of rows that read the same reactive things.
 */
export abstract class Tracker implements Sink {
  flags: number = Flag.Watching;
  firstSource: Link | undefined = undefined;
  lastSource: Link | undefined = undefined;
  runId = 0;
  lastOwned: Owned | undefined = undefined;

  protected abstract readonly site: Site;

  /** Called once, while marking, until the tracker is next checked or run. No user code here. */
  abstract wake(): void;

  get owner(): Owner | undefined {
    return this.site.owner;
  }

  get boundary(): Boundary | undefined {
    return this.site.boundary;
  }

  /** Whether its last run read nothing and made nothing, so that it need not be kept. */
  get isIdle(): boolean {
    return !this.firstSource && !this.lastOwned;
  }

  /** Whether it could stand for another run too: it made nothing, and what it saw is current. */
  get isShareable(): boolean {
    return !this.lastOwned && !(this.flags & (Flag.Stale | Flag.Dirty));
  }

  /** Whether it is shareable, and has read one thing at most. */
  get isSimple(): boolean {
    return this.firstSource === this.lastSource && this.isShareable;
  }

  /** Whether the two read the same things, in the same order. */
  readsAs(other: Tracker): boolean {
    let theirs = other.firstSource;
    for (let mine = this.firstSource; mine; mine = mine.nextSource) {
      if (!theirs || mine.source !== theirs.source) return false;
      theirs = theirs.nextSource;
    }
    return !theirs;
  }

  /** Takes what `other` has seen for its own. The two read the same things. */
  catchUpWith(other: Tracker): void {
    let theirs = other.firstSource as Link;
    for (let mine = this.firstSource; mine; mine = mine.nextSource) {
      mine.seen = theirs.seen;
      theirs = theirs.nextSource as Link;
    }
  }

  /** Another reader of one of its sources that `accepts`, if there is one among the newest. */
  findNeighbour<T extends Tracker>(
    accepts: (reader: object, self: this) => boolean,
  ): T | undefined {
    for (let mine = this.firstSource; mine; mine = mine.nextSource) {
      let link = mine.source.lastReader;
      for (let tries = 0; link && tries < NEAREST; tries++) {
        if (link !== mine && accepts(link.reader, this)) return link.reader as T;
        link = link.previousReader;
      }
    }
    return undefined;
  }

  /** After a run that threw before it read anything: waits on what `former` read, or on nothing. */
  fallBackOn(former: Tracker | undefined): void {
    if (this.lastSource || former === this) return;
    for (let link = former?.firstSource; link; link = link.nextSource)
      track(this, link.source, undefined);
    endRun(this);
    this.lastSource = undefined;
    endFailedRun(this);
  }

  /** Forgets what it read. */
  clear(): void {
    this.lastSource = undefined;
    endRun(this);
  }

  /** Stops what the last run made, then calls `body`, tracking what it reads. */
  run<A, B, T>(body: (first: A, second: B) => T, first: A, second: B): T {
    this.flags &= ~(Flag.Marked | Flag.Dirty);
    stopOwned(this);
    const outer = beginRun(this);
    try {
      const result = body(first, second);
      endRun(this);
      return result;
    } catch (error) {
      endFailedRun(this);
      throw error;
    } finally {
      swapReader(outer);
    }
  }

  /** Whether it must run again. Asking clears the mark. */
  isOutdated(): boolean {
    const flags = this.flags;
    this.flags &= ~Flag.Marked;
    if (flags & Flag.Stopped) return false;
    return (flags & Flag.Dirty) !== 0 || ((flags & Flag.Stale) !== 0 && sourcesChanged(this));
  }

  /** Wakes it, and makes it outdated whatever its sources say. */
  invalidate(): void {
    this.flags |= Flag.Dirty;
    mark(this);
  }

  /** Leaves it unchecked for now, but lets the next write wake it again. */
  skip(): void {
    this.flags &= ~Flag.Notified;
    rearm(this);
  }

  stop(): void {
    this.flags |= Flag.Stopped;
    dropSources(this);
    stopOwned(this);
  }
}
