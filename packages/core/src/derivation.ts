import { isDetached, runUnder } from "./graph/context.js";
import { epoch } from "./graph/marking.js";
import { Probe } from "./probe.js";
import { precedes, type Rank, RankQueue } from "./rank.js";
import { CYCLE_LIMIT, setViewDrain } from "./scheduler.js";

/** How often a view is refreshed for a callback that reads it again and again, and writes nothing. */
const MOST_PULLS = 4;

const queue = /* @__PURE__ */ new RankQueue<Derivation>();
/** Those that fell due after their turn had passed. They wait for the next lap. */
const nextLap: Derivation[] = [];
/** The one whose code is running, and the lowest in rank of all that are in mid-refresh. */
let innermost: Derivation | undefined;
let earliest: Derivation | undefined;
let lastRank = 0;
/** A round is all the laps that bring every view up to date, or one lap inside a refresh. */
let lastRound = 0;
let outerRound = 0;
/** Whether a chain is catching up ahead of its turn. What looks like a cycle then may be none. */
let isAlone = false;

function nextRank(): Rank {
  return innermost === undefined ? [++lastRank] : [...innermost.rank, ++lastRank];
}

/**
 * The part of a live view that the scheduler knows. A write only makes a view due. Due views are
 * refreshed before any effect runs or computed is read, and only then mark their own readers, so a
 * change never visits the readers of keys that it leaves alone.
 */
export abstract class Derivation {
  readonly rank: Rank = nextRank();
  private isDue = false;
  private isQueued = false;
  private isRunning = false;
  /** The turns that it has had in one round. */
  private turns = 0;
  private countedIn = -1;
  /** The epoch in which its callback's last pull ended. */
  private pulledIn = -1;
  /** Since its callback last wrote: how often each view that it pulled had work to do. */
  private pulls: Map<Derivation, number> | undefined = undefined;
  /** Those whose reads were refused because this one was in mid-refresh. */
  private refused: Probe | undefined = undefined;
  private hasJustRefused = false;

  /** The derivation that fills this one's source, if there is one. */
  protected abstract get upstream(): Derivation | undefined;

  /** Whether it reads anything besides its source. */
  protected abstract get isTracking(): boolean;

  /** Catches up. It is called in a batch, with no reader and no owner, and keeps its own errors. */
  protected abstract refresh(): void;

  /** Called instead of `refresh` when it keeps making itself due. */
  protected abstract abandon(): void;

  /** Makes it due. The caller flushes. */
  schedule(): void {
    this.isDue = true;
    if (this.isQueued) return;
    this.isQueued = true;
    if (earliest === undefined || precedes(earliest.rank, this.rank)) queue.push(this);
    else nextLap.push(this);
    setViewDrain(Derivation.drain);
  }

  /** Brings it up to date for a read. False if the read comes from its own refresh: a cycle. */
  pull(): boolean {
    if (earliest !== undefined) return this.#pullWithin(innermost as Derivation, earliest);
    if (queue.first === undefined && nextLap.length === 0) return true;
    // A chain that reads nothing else can catch up alone. Its callbacks may start to, though.
    if (!this.#chainIsTracking()) this.#pullAlone();
    if (this.#chainIsTracking()) Derivation.drain();
    return true;
  }

  /** Refreshes it now, out of turn. The caller is in a batch. */
  protected run(): void {
    const outer = innermost;
    const outerEarliest = earliest;
    innermost = this;
    if (earliest === undefined || precedes(this.rank, earliest.rank)) earliest = this;
    this.isDue = false;
    this.isRunning = true;
    try {
      if (isDetached()) this.refresh();
      else this.#refreshDetached();
    } finally {
      this.isRunning = false;
      this.pulls = undefined;
      innermost = outer;
      earliest = outerEarliest;
    }
  }

  /**
   * Wakes the readers that it refused, as a refresh ends. One that has refused again, and is stuck on
   * the same error, has nothing new for them: waking them would only go round the cycle.
   */
  protected retryRefused(isStuck: boolean): void {
    if (this.refused === undefined) return;
    const isInCycle = this.hasJustRefused && isStuck && !isAlone;
    this.hasJustRefused = false;
    if (isInCycle) return;
    this.refused.notify();
    this.refused = undefined;
  }

  /** Turns are counted, not laps: two views that pull each other can go round within one lap. */
  #takeTurn(round: number): void {
    this.turns = this.countedIn === round || this.#isAbandoned ? this.turns + 1 : 0;
    this.countedIn = round;
    if (this.turns > CYCLE_LIMIT) this.abandon();
    else this.run();
  }

  get #isAbandoned(): boolean {
    return this.turns > CYCLE_LIMIT && this.countedIn >= outerRound;
  }

  #refreshDetached(): void {
    runUnder(undefined, () => this.refresh());
  }

  #chainIsTracking(): boolean {
    for (let node: Derivation | undefined = this; node !== undefined; node = node.upstream) {
      if (node.isTracking) return true;
    }
    return false;
  }

  /** If a callback starts to read other things, earlier views run inside it, and may read this one. */
  #pullAlone(): void {
    isAlone = true;
    try {
      this.#pullChain();
    } finally {
      isAlone = false;
    }
  }

  /**
   * A view in a cycle can change at every pull, and a loop over it would never end. So it is left as
   * it stands after a few. It is still due, and its next change wakes the callback that read it.
   */
  #pullWithin(puller: Derivation, { rank }: Derivation): boolean {
    const before = epoch;
    if (puller.pulledIn !== before) puller.pulls = undefined;
    const pulls = puller.pulls?.get(this) ?? 0;
    if (pulls >= MOST_PULLS) return true;
    Derivation.drain();
    const isReadable = (nextLap.length === 0 && precedes(this.rank, rank)) || this.#pullChain();
    if (isReadable && epoch !== before)
      puller.pulls = (puller.pulls ?? new Map()).set(this, pulls + 1);
    puller.pulledIn = epoch;
    return isReadable;
  }

  #pullChain(): boolean {
    const chain: Derivation[] = [];
    for (let node: Derivation | undefined = this; node !== undefined; node = node.upstream) {
      if (node.isRunning) {
        node.refused ??= new Probe({ hasChanged: () => true });
        node.refused.track(undefined);
        node.hasJustRefused = true;
        return false;
      }
      chain.push(node);
    }
    for (let node = chain.pop(); node !== undefined; node = chain.pop()) {
      if (node.isDue && !node.#isAbandoned) node.run();
    }
    return true;
  }

  /** Refreshes all that are due. From inside a refresh, only those whose turn comes before it. */
  private static drain(): void {
    Derivation.runLap();
    if (earliest !== undefined) return;
    while (nextLap.length > 0) {
      for (const node of nextLap.splice(0)) queue.push(node);
      Derivation.runLap();
    }
    outerRound = ++lastRound;
    setViewDrain(undefined);
  }

  private static runLap(): void {
    // A callback that writes and reads for each of its rows gives other views as many turns.
    const round = earliest === undefined ? outerRound : ++lastRound;
    for (let node = queue.first; node !== undefined; node = queue.first) {
      if (earliest !== undefined && !precedes(node.rank, earliest.rank)) return;
      queue.dropFirst();
      node.isQueued = false;
      if (node.isDue) node.#takeTurn(round);
    }
  }
}
