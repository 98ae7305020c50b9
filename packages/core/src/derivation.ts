import { isDetached, runUnder } from "./graph/context.js";
import { Probe } from "./probe.js";
import { addByRank, dropFirst, precedes, type Rank, type RankQueue } from "./rank.js";
import { CYCLE_LIMIT, drainViews, setViewDrain } from "./scheduler.js";

const queue: RankQueue<Derivation> = [];
/** Those that fell due after their turn had passed. They join the queue when it is empty. */
const late: Derivation[] = [];
/** Those that were given up as part of a cycle. They are tried again when anything else is due. */
const abandoned = /* @__PURE__ */ new Set<Derivation>();
/** The one whose code is running, and the lowest in rank of all that are in mid-refresh. */
let innermost: Derivation | undefined;
let earliest: Derivation | undefined;
let lastRank = 0;
/** Whether a read has refreshed some views, and left others due. */
let isUneven = false;

/**
 * Lets the views that a read has left behind catch up, as a transaction starts. A view shares its
 * source's order, so a rollback could not give it an older one than its source has.
 */
export function levelViews(): void {
  if (isUneven) drainViews?.();
}

function nextRank(): Rank {
  return [...(innermost?.rank ?? []), ++lastRank];
}

/**
 * The part of a live view that the scheduler knows. A write only makes a view due. Due views are
 * refreshed before any effect runs or computed is read, and only then mark their own readers, so a
 * change never visits the readers of keys that it leaves alone.
 *
 * A view that sends the work back, to itself or to an earlier view, more than `CYCLE_LIMIT` times
 * before the queue is empty is in a cycle.
 */
export abstract class Derivation {
  readonly rank: Rank = nextRank();
  protected isRunning = false;
  #isDue = false;
  #isQueued = false;
  /** Those who read it in mid-refresh, and were refused. */
  #refused: Probe | undefined;
  #hasReadItself = false;

  /** The derivation that fills this one's source, if there is one. */
  protected abstract get upstream(): Derivation | undefined;

  /** Whether it reads anything besides its source. */
  protected abstract get isTracking(): boolean;

  /**
   * Catches up, and says whether it is failing. It is called in a batch, with no reader and no
   * owner, and keeps its own errors.
   */
  protected abstract refresh(): boolean;

  /** Called instead of `refresh` while it is in a cycle. */
  protected abstract abandon(): void;

  /** Makes it due. The caller flushes. */
  schedule(): void {
    if (this.#isDue && this.#isQueued) return;
    // Listed even if a read refreshed it while it waited, since cycles are counted by this list.
    if (earliest && !precedes(earliest.rank, this.rank)) late.push(this);
    else if (!this.#isQueued) addByRank(queue, this);
    this.#isDue = this.#isQueued = true;
    setViewDrain(Derivation.#drain);
  }

  /** Brings it up to date for a read. False if that needs a view which is in mid-refresh. */
  pull(): boolean {
    if (earliest) {
      Derivation.#drain();
      return (late.length === 0 && precedes(this.rank, earliest.rank)) || this.#pullChain();
    }
    // The queue can be empty sooner: a drain from inside a refresh tries no abandoned view again.
    if (drainViews === undefined) return true;
    Derivation.#retryAbandoned();
    // A chain that reads nothing else can catch up alone. Its callbacks may start to, though.
    if (!this.#chainIsTracking()) this.#pullChain();
    if (this.#chainIsTracking()) Derivation.#drain();
    return true;
  }

  /** Refreshes it now, out of turn. The caller is in a batch. */
  protected run(): void {
    const outer = innermost;
    const outerEarliest = earliest;
    innermost = this;
    if (!earliest || precedes(this.rank, earliest.rank)) earliest = this;
    this.#isDue = this.#hasReadItself = false;
    this.isRunning = true;
    try {
      const isFailing = isDetached()
        ? this.refresh()
        : runUnder(undefined, this.refresh.bind(this));
      // The refused try again, unless the view has failed by reading itself: it would only do so again.
      if (this.#refused && !(isFailing && this.#hasReadItself)) {
        this.#refused.notify();
        this.#refused = undefined;
      }
    } finally {
      this.isRunning = false;
      innermost = outer;
      earliest = outerEarliest;
    }
  }

  #takeTurn(): void {
    if (abandoned.size > 0 && abandoned.has(this)) {
      this.#isDue = false;
      this.abandon();
    } else {
      this.run();
    }
  }

  /** The views that its rows pass through, from the first to itself. */
  #chain(): Derivation[] {
    const chain: Derivation[] = [];
    for (let node: Derivation | undefined = this; node; node = node.upstream) chain.push(node);
    return chain.reverse();
  }

  #pullChain(): boolean {
    for (let turn = 0; ; turn++) {
      const chain = this.#chain();
      const running = chain.find((node) => node.isRunning);
      if (running) {
        running.#hasReadItself ||= running === innermost;
        running.#refused ??= new Probe({ hasChanged: () => true });
        running.#refused.track(undefined);
        return false;
      }
      const due = chain.filter((node) => node.#isDue);
      if (due.length === 0) return true;
      // All of them, since any may be the one that keeps waking the others.
      if (turn > CYCLE_LIMIT) for (const node of due) abandoned.add(node);
      isUneven = true;
      for (const node of chain) if (node.#isDue) node.#takeTurn();
    }
  }

  #chainIsTracking(): boolean {
    return this.#chain().some((node) => node.isTracking);
  }

  static #retryAbandoned(): void {
    for (const node of abandoned) node.schedule();
    abandoned.clear();
  }

  /** Refreshes all that are due. From inside a refresh, only those whose turn comes before it. */
  static #drain(): void {
    const limit = earliest;
    let setbacks: Map<Derivation, number> | undefined;
    if (!limit && abandoned.size > 0) Derivation.#retryAbandoned();
    for (;;) {
      const node = queue.length > 0 ? queue[0] : undefined;
      if (node === undefined || (limit && !precedes(node.rank, limit.rank))) {
        if (limit) return;
        if (late.length === 0) break;
        for (const next of late.splice(0)) addByRank(queue, next);
        continue;
      }
      dropFirst(queue);
      node.#isQueued = false;
      const waiting = late.length;
      if (node.#isDue) node.#takeTurn();
      if (late.length === waiting) continue;
      setbacks ??= new Map();
      const count = (setbacks.get(node) ?? 0) + 1;
      setbacks.set(node, count);
      if (count > CYCLE_LIMIT) abandoned.add(node);
    }
    isUneven = false;
    setViewDrain(undefined);
  }
}
