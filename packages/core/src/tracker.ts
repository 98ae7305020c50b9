import { sourcesChanged } from "./graph/checking.js";
import { currentOwner, swapReader } from "./graph/context.js";
import { beginRun, dropSources, endFailedRun, endRun } from "./graph/links.js";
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

/**
 * A reader and owner that never runs by itself: it is told that it may be out of date, and whoever
 * holds it decides when to check it, run it and stop it, always inside a batch. A view has one for
 * each row that reads something reactive.
 */
export abstract class Tracker implements Sink {
  flags: number = Flag.Watching;
  firstSource: Link | undefined = undefined;
  lastSource: Link | undefined = undefined;
  runId = 0;
  lastOwned: Owned | undefined = undefined;

  protected abstract get site(): Site;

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
    return this.firstSource === undefined && this.lastOwned === undefined;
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
