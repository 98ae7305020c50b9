import { label, type NumberRule, readNumber, readOptions, requireFunction } from "./arguments.js";
import { compareBy } from "./contents.js";
import { cancelExpiry, type Expiring, scheduleExpiry } from "./expiry.js";
import { currentOwner, isTracking, swapReader } from "./graph/context.js";
import { beginRun, dropSources } from "./graph/links.js";
import { type Derived, Flag, type Link, type Owner, type Reader } from "./graph/nodes.js";
import { Inspectable } from "./inspectable.js";
import { Holder, stopAfter, stopOwned } from "./ownership.js";
import { Probe, type Question } from "./probe.js";
import { batch } from "./scheduler.js";
import type { Explained, Maker, Topic } from "./traits.js";
import { onUndo } from "./undo-log.js";
import { type Readable, ReadableValue } from "./value.js";

/** The options of {@link onDemand}. */
export interface OnDemandOptions {
  /** For how many milliseconds it is kept once nothing needs it. By default 1,000. */
  keepFor?: number;
  /** A name for error messages. */
  name?: string;
}

const DEFAULT_KEEP_FOR = 1000;

const DURATION: NumberRule = {
  expected: "a number of milliseconds, 0 or more",
  allows: (value) => value >= 0,
};

/**
 * A scope that keeps each `onDemand` that it read, also through a computed. It is a reader that no
 * write reaches: its links only say which builds it used.
 */
export class KeepingScope extends Holder implements Reader {
  firstSource: Link | undefined = undefined;
  lastSource: Link | undefined = undefined;
  runId = 0;

  run<T>(body: () => T): T {
    const outer = beginRun(this);
    try {
      const result = body();
      for (const used of demandsReadBy(this)) used.current?.keepWith(this);
      return result;
    } finally {
      swapReader(outer);
      dropSources(this);
    }
  }
}

/** One run of `build`, and the owner of what that made. */
class Build<T> extends KeepingScope implements Expiring {
  value: T | undefined = undefined;
  /** How many scopes keep it, and one more while it is watched. */
  private needs = 0;
  private lastKeeper: Holder | undefined = undefined;

  constructor(
    private readonly demand: Demand<T>,
    readonly keepFor: number,
  ) {
    super(undefined);
  }

  /** Counts needs that come or go. While there are none, each call starts its time anew. */
  need(change: number): void {
    this.needs += change;
    if (this.needs > 0) cancelExpiry(this);
    else scheduleExpiry(this);
  }

  keepWith(owner: Owner): void {
    // A scope that reads it in a loop needs only one keeper.
    if (this.lastKeeper !== undefined && this.lastKeeper === owner.lastOwned) return;
    this.lastKeeper = new Holder(owner, () => this.need(-1));
    this.need(1);
  }

  expire(): void {
    this.demand.forget(this);
    stopOwned(this);
  }
}

/** Those that a reader read, directly or through computeds. */
function demandsReadBy(reader: Reader): Demand<unknown>[] {
  const demands: Demand<unknown>[] = [];
  const readers = new Set([reader]);
  for (const { firstSource } of readers) {
    for (let link = firstSource; link !== undefined; link = link.nextSource) {
      const { source } = link;
      if (source.flags & Flag.Computed) readers.add(source as Derived);
      else if (source instanceof Probe && source.question instanceof Demand) {
        demands.push(source.question);
      }
    }
  }
  return demands;
}

/** Which build is the current one, as the graph asks it. */
class Demand<T> implements Question, Explained, Topic, Maker {
  current: Build<T> | undefined = undefined;
  private readonly probe = new Probe(this);
  /** Counts the builds that came and went. Readers remember this, so none holds an ended build. */
  private version = 0;
  private isWatched = false;
  private isBuilding = false;

  constructor(
    readonly subject: string,
    private readonly build: () => T,
    private readonly keepFor: number,
  ) {}

  read(): T {
    if (this.isBuilding) throw new Error(`${this.subject}: cycle: its build reads its own value`);
    let build: Build<T>;
    try {
      build = this.current ?? batch(() => this.start());
    } finally {
      // A reader that got an error is woken by the next build that succeeds.
      this.probe.track(this.version);
    }
    const owner = isTracking() ? undefined : currentOwner();
    // An effect or a computed that only peeks has asked not to depend on it.
    if (owner === undefined || owner.flags & (Flag.Effect | Flag.Computed)) build.need(0);
    else build.keepWith(owner);
    return build.value as T;
  }

  /** Makes the next read build again, unless `build` has already been replaced. */
  forget(build: Build<T>): void {
    if (this.current === build) this.replace(undefined);
  }

  hasChanged(seen: unknown): boolean {
    // A computed that is being read asks this, and will go on using the build.
    this.current?.need(0);
    return seen !== this.version;
  }

  answerNow(): number {
    return this.version;
  }

  onWatch(): void {
    this.isWatched = true;
    this.current?.need(1);
  }

  onUnwatch(): void {
    this.isWatched = false;
    this.current?.need(-1);
  }

  get topic(): Topic {
    return this;
  }

  get maker(): Maker {
    return this;
  }

  get output(): Topic {
    return this;
  }

  inputs(): object[] {
    const value = this.current?.value;
    return value instanceof Inspectable ? [value] : [];
  }

  private start(): Build<T> {
    const build = new Build(this, this.keepFor);
    this.isBuilding = true;
    try {
      build.value = build.run(this.build);
    } catch (error) {
      throw stopAfter(build, error);
    } finally {
      this.isBuilding = false;
    }
    this.replace(build);
    // It may have been made from abandoned values, and what it wrote is undone.
    onUndo(() => this.forget(build));
    return build;
  }

  private replace(next: Build<T> | undefined): void {
    if (this.isWatched) this.current?.need(-1);
    this.current = next;
    next?.need(this.isWatched ? 1 : 0);
    this.version++;
    this.probe.notify();
  }
}

class OnDemand<T> extends ReadableValue<T> {
  readonly #demand: Demand<T>;

  constructor(demand: Demand<T>) {
    super();
    compareBy(this, this.get);
    this.#demand = demand;
  }

  get [Symbol.toStringTag](): string {
    return "OnDemand";
  }

  get(): T {
    return this.#demand.read();
  }
}

/**
 * A scope that starts when it is first read, and stops when nothing needs it. The result is a
 * `Readable` of what `build` returned, which has no owner and needs no stopping.
 *
 * What `build` made lives while an effect watches the `Readable`, or a scope or a view's row that read
 * it is running, and for `keepFor` milliseconds after that or after the last read. The next read then
 * builds it again. `build` is untracked: nothing that it reads makes it run again.
 *
 * If `build` throws, what it made is stopped, the read throws, and the next read tries again.
 *
 * @param build Makes the value, such as a view. It runs untracked, in a scope of its own.
 * @param options How long to keep the value when nothing needs it, and a name for errors.
 * @example
 * ```ts
 * const late = onDemand(() => filter(flights, (flight) => flight.delay >= 15));
 * effect(() => console.log(late.get().size));
 * ```
 */
export function onDemand<T>(build: () => T, options?: OnDemandOptions): Readable<T> {
  const { keepFor = DEFAULT_KEEP_FOR, name } = readOptions("onDemand", options);
  const subject = label("onDemand", name);
  requireFunction(subject, "build", build);
  readNumber(subject, "keepFor", keepFor, DURATION);
  return new OnDemand(new Demand(subject, build, keepFor));
}
