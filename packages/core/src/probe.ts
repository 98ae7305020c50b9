import { activeReader, isDetached, runUnder } from "./graph/context.js";
import { track } from "./graph/links.js";
import { epoch, markReaders, noteWrite } from "./graph/marking.js";
import { Flag, type Link, type ProbeSource } from "./graph/nodes.js";
import { Unseen } from "./graph/unseen.js";

/** Something that a reader asked of a structure, and that can be asked again. */
export interface Question {
  /** Whether the answer is no longer `seen`. It runs untracked, and throwing counts as yes. */
  hasChanged(seen: unknown): boolean;
  /**
   * What a reader would track if it asked now: an answer, or the probe that now takes this question.
   * It runs untracked, and may throw.
   */
  answerNow?(): unknown;
  /** The probe has gained its first watcher, and must be notified from now on. No user code here. */
  onWatch?(): void;
  /** It has lost its last watcher, and the structure can forget it. No user code here. */
  onUnwatch?(): void;
}

/**
 * A node with no value of its own, by which a structure joins the graph. Readers remember the answer
 * they got and wake only if it has changed, so notifying too often is harmless, and an undone write
 * is silent.
 *
 * A structure need only hold a probe while it is watched. A computed that is not watched asks its
 * questions again after any `noteWrite`, so every write must call that, or `notify`.
 */
export class Probe implements ProbeSource {
  flags: number = Flag.Probe | Flag.Judges;
  firstReader: Link | undefined = undefined;
  lastReader: Link | undefined = undefined;
  readIn = 0;
  declare current: undefined;
  readonly question: Question;

  /**
   * A subclass may leave the question out, and be its own. Only one may: the graph's code slows down
   * when it meets sources of more than four shapes.
   */
  constructor(question?: Question) {
    this.question = question ?? (this as object as Question);
  }

  /** Subscribes the running reader, if there is one, which was given `answer`. */
  track(answer: unknown): void {
    if (activeReader !== undefined) track(activeReader, this, answer);
  }

  /** Says that the answer may have changed. The caller flushes, once it has notified every probe. */
  notify(): void {
    noteWrite();
    markReaders(this);
  }

  differsFrom(seen: unknown): boolean {
    if (seen instanceof Unseen) return seen.since !== epoch;
    try {
      return isDetached() ? this.question.hasChanged(seen) : askDetached(this.question, seen);
    } catch {
      // The reader will meet the error for itself when it runs.
      return true;
    }
  }

  watch(): void {
    this.question.onWatch?.();
  }

  unwatch(): void {
    this.question.onUnwatch?.();
  }
}

function askDetached(question: Question, seen: unknown): boolean {
  return runUnder(undefined, () => question.hasChanged(seen));
}
