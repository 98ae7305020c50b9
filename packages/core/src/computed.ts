import { label, requireFunction } from "./arguments.js";
import { isStackOverflow, lastingError } from "./errors.js";
import { beginCheck, isSuspect, sourcesChanged } from "./graph/checking.js";
import { activeReader, swapReader } from "./graph/context.js";
import { beginRun, endFailedRun, endRun, track } from "./graph/links.js";
import { mark, noteWrite, rearm } from "./graph/marking.js";
import { type Derived, Flag, type Link, type Owned, type Reader } from "./graph/nodes.js";
import { type Equals, type Revision, retract, revise, revisionsDiffer } from "./graph/revision.js";
import { NOTHING } from "./graph/unseen.js";
import { stopOwned } from "./ownership.js";
import { drainViews, flush, hold } from "./scheduler.js";
import type { Traits } from "./traits.js";
import { inTransaction, onUndo } from "./undo-log.js";
import { type Readable, ReadableValue, readValueOptions, type ValueOptions } from "./value.js";

/** A thrown value, boxed so that it is never mistaken for a result. */
export interface Failure {
  readonly error: unknown;
}

export class Thrown implements Failure {
  constructor(readonly error: unknown) {}
}

/** One error for each computed. A new one would be news to all in the cycle, again and again. */
const cycles = /* @__PURE__ */ new WeakMap<object, Error>();

/** The node behind {@link computed}. Other packages use it directly, to give it their own name. */
export class Computed<T> extends ReadableValue<T> implements Derived {
  flags: number = Flag.Computed | Flag.Dirty;
  firstReader: Link | undefined = undefined;
  lastReader: Link | undefined = undefined;
  readIn = 0;
  current: unknown = undefined;
  firstSource: Link | undefined = undefined;
  lastSource: Link | undefined = undefined;
  runId = 0;
  lastOwned: Owned | undefined = undefined;
  checkedIn = -1;
  reachedBy: Link | undefined = undefined;
  declare readonly owner: undefined;
  declare readonly boundary: undefined;
  private readonly compute: () => T;
  readonly traits: Traits<T> | undefined;

  constructor(compute: () => T, traits?: Traits<T>) {
    super();
    this.compute = compute;
    this.traits = traits;
    if (traits?.equals !== undefined) this.flags |= Flag.Judges;
  }

  get [Symbol.toStringTag](): string {
    return "Computed";
  }

  get(): T {
    // A view that is behind has not marked its readers yet, so no flag can be trusted before this.
    drainViews?.();
    // Most reads find a watched value that is current. This much is small enough to be inlined.
    if ((this.flags & (Flag.Unusual | Flag.Watching)) !== Flag.Watching) return this.read();
    if (activeReader !== undefined) track(activeReader, this, this.current);
    return this.current as T;
  }

  private read(): T {
    if (this.flags & Flag.Busy) throw this.cycle();
    if (isSuspect(this)) {
      hold(update, this);
      flush();
    }
    if (activeReader !== undefined) this.admit(activeReader, this.current);
    if (!(this.flags & (Flag.Failed | Flag.Judges))) return this.current as T;
    if (this.flags & Flag.Failed) throw (this.current as Failure).error;
    return (this.current as Revision<T>).value;
  }

  private admit(reader: Reader, seen: unknown): void {
    track(reader, this, seen);
    // A source changed while it ran, and that mark came before this reader did.
    if (this.flags & Flag.Stale && reader.flags & Flag.Watching) mark(reader);
  }

  refresh(): void {
    if (!(this.flags & Flag.Busy) && isSuspect(this)) update(this);
  }

  recompute(): void {
    this.flags |= Flag.Dirty;
    if (inTransaction()) this.recordUndo();
    stopOwned(this);
    const { compute } = this;
    const outer = beginRun(this);
    try {
      const value = compute();
      endRun(this);
      this.current = this.flags & Flag.Judges ? revise(this.current, value, this.equals) : value;
      this.flags &= ~(Flag.Dirty | Flag.Failed);
    } catch (error) {
      this.fail(error);
    } finally {
      swapReader(outer);
    }
  }

  differsFrom(seen: unknown): boolean {
    if (!(this.flags & Flag.Failed)) return revisionsDiffer(seen, this.current, this.equals);
    return !(seen instanceof Thrown && Object.is(seen.error, (this.current as Failure).error));
  }

  /** Only for a computed that has `Flag.Judges`. */
  private get equals(): Equals<T> {
    return this.traits?.equals as Equals<T>;
  }

  /**
   * A run inside a transaction falls with it, even if its sources do not: what the run wrote is
   * undone, and `equals` must not judge the next result against an abandoned one.
   */
  private recordUndo(): void {
    const previous = this.current;
    const failed = this.flags & Flag.Failed;
    onUndo(() => {
      retract(this.current, previous);
      this.current = previous;
      this.flags = (this.flags & ~Flag.Failed) | failed;
      // A dirty computed runs before its sources are checked, which on a long chain is recursion.
      if (this.lastSource === undefined) this.flags |= Flag.Dirty;
      else this.lastSource.seen = NOTHING;
      noteWrite();
      if (this.flags & Flag.Watching) mark(this);
    });
  }

  private fail(error: unknown): void {
    this.current = new Thrown(error);
    this.flags |= Flag.Failed;
    if (isStackOverflow(error)) {
      // That depends on who asked, not on the sources: stay dirty, and keep every link.
      rearm(this);
    } else {
      this.flags &= ~Flag.Dirty;
      endFailedRun(this);
    }
  }

  private cycle(): Error {
    // The reader must try again when this computed changes, since the cycle may have gone by then.
    if (activeReader !== undefined && activeReader !== this) this.admit(activeReader, NOTHING);
    const error =
      cycles.get(this) ??
      lastingError(`${label("computed", this.traits?.name)}: cycle: it depends on its own value`);
    cycles.set(this, error);
    return error;
  }
}

function update(node: Derived): void {
  beginCheck(node);
  try {
    if (node.flags & Flag.Dirty || sourcesChanged(node)) node.recompute();
  } catch (overflow) {
    node.flags |= Flag.Dirty;
    throw overflow;
  } finally {
    node.flags &= ~Flag.Busy;
  }
}

/**
 * A value derived from others. It runs only when it is read and something that it read has changed,
 * and its readers wake only if `equals` finds the result different.
 *
 * If `compute` throws, every read throws that error until a source changes. A computed that nothing
 * watches is not held by its sources, and needs no stopping.
 *
 * @param compute Works out the value. Whatever it reads becomes a dependency.
 * @param options How to compare results, and a name for errors and debugging.
 * @example
 * ```ts
 * const total = computed(() => price.get() * quantity.get());
 * ```
 */
export function computed<T>(compute: () => T, options?: ValueOptions<T>): Readable<T> {
  const checked = options === undefined ? undefined : readValueOptions("computed", options);
  requireFunction(label("computed", checked?.name), "compute", compute);
  return new Computed(compute, checked);
}
