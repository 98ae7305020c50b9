import {
  type Explained,
  inTransaction,
  isTracking,
  noteWrite,
  onUndo,
  Probe,
  type Question,
} from "@tendril/core/internal";

/** Works out one answer, such as the size. It is a constant, since its identity finds its probe. */
export type Query<S, A> = (source: S) => A;

/** A query as the graph sees it. Its probe is in `watched` for as long as anything watches it. */
class Asked<S> implements Question, Explained {
  readonly probe: Probe = new Probe(this);

  constructor(
    readonly topic: Tracking,
    private readonly query: Query<S, unknown>,
    private readonly source: S,
  ) {}

  answerNow(): unknown {
    return this.query(this.source);
  }

  hasChanged(seen: unknown): boolean {
    return !Object.is(seen, this.answerNow());
  }

  get answerIn(): Explained["answerIn"] {
    return this.query === revisionOf ? undefined : (seen) => seen;
  }

  onWatch(): void {
    this.topic.watch(this.probe);
  }

  onUnwatch(): void {
    this.topic.unwatch(this.probe);
  }
}

const UNNAMED = 0;
let lastRevision = UNNAMED;

const revisionOf = (tracking: Tracking): number => tracking.nameRevision();

/** Joins one synchronous queue to the graph: who reads it, and how its changes are undone. */
export class Tracking {
  /** False while a change would matter to nobody: no hook, no reader ever, no iterator since. */
  private isFollowed: boolean;
  private isAlwaysFollowed: boolean;
  /**
   * Stands for the present contents, once somebody has asked. An undo brings the old one back, and
   * none is used twice, so readers and iterators notice all changes but those that were undone.
   */
  private revision = UNNAMED;
  private probes: Map<unknown, Probe> | undefined = undefined;
  private watched: Set<Probe> | undefined = undefined;

  constructor(
    /** How messages name the queue. */
    readonly subject: string,
    hasHooks = false,
    /** Called whenever changes come to matter, other than for a transaction. */
    private readonly onFollow?: () => void,
  ) {
    this.isFollowed = this.isAlwaysFollowed = hasHooks;
  }

  /** Whether a change must be recorded. If not, a write costs what it does in the plain storage. */
  get isNeeded(): boolean {
    return this.isFollowed || inTransaction();
  }

  /** Answers a query. The running reader will wake when the answer is another. */
  ask<S, A>(query: Query<S, A>, source: S): A {
    const answer = query(source);
    if (isTracking()) this.probeFor(query, source).track(answer);
    return answer;
  }

  /** Makes the running reader wake on any change of the contents. */
  readAll(): void {
    if (isTracking()) this.ask(revisionOf, this);
  }

  /** As `readAll`, for a walk over the items. Returns the revision to check before each step. */
  beginWalk(): number {
    return this.ask(revisionOf, this);
  }

  requireUnchanged(revision: number): void {
    if (revision !== this.revision) {
      throw new Error(`${this.subject}: it was changed during iteration. Iterate over toArray()`);
    }
  }

  /** Announces a change of the contents, which `undo` would take back. The caller flushes. */
  record(undo: () => unknown): void {
    this.announce(undo, UNNAMED);
  }

  /** As `record`, for a change that leaves the items as they are. */
  recordSetting(undo: () => unknown): void {
    this.announce(undo, this.revision);
  }

  nameRevision(): number {
    this.follow();
    if (this.revision === UNNAMED) this.revision = ++lastRevision;
    return this.revision;
  }

  watch(probe: Probe): void {
    this.watched ??= new Set();
    this.watched.add(probe);
  }

  unwatch(probe: Probe): void {
    this.watched?.delete(probe);
    if (this.watched?.size === 0) this.watched = this.probes = undefined;
  }

  private follow(): void {
    this.isFollowed = true;
    this.onFollow?.();
  }

  private announce(undo: () => unknown, revision: number): void {
    const previous = this.revision;
    if (inTransaction()) {
      onUndo(() => {
        undo();
        this.notify(previous);
      });
    }
    this.notify(revision);
  }

  private notify(revision: number): void {
    this.revision = revision;
    if (revision === UNNAMED) this.isFollowed = this.isAlwaysFollowed;
    else this.follow();
    noteWrite();
    if (this.watched === undefined) this.probes = undefined;
    else for (const probe of this.watched) probe.notify();
  }

  private probeFor<S>(query: Query<S, unknown>, source: S): Probe {
    // A computed that nothing watches never says that it has gone, so this is for good.
    this.isAlwaysFollowed = true;
    this.follow();
    this.probes ??= new Map();
    let probe = this.probes.get(query);
    if (probe === undefined) {
      probe = new Asked(this, query, source).probe;
      this.probes.set(query, probe);
    }
    return probe;
  }
}
