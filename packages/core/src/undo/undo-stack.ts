import {
  isThenable,
  label,
  mustBe,
  POSITIVE_OR_INFINITY,
  readNumber,
  readOptions,
  requireFunction,
} from "../arguments.js";
import { compareBy } from "../contents.js";
import { untracked } from "../graph/context.js";
import { Inspectable } from "../inspectable.js";
import { batch } from "../scheduler.js";
import { transaction } from "../transaction.js";
import { onUndo } from "../undo-log.js";
import { isIntact, revert } from "./change.js";
import { Recording } from "./recording.js";
import { type Step, Steps } from "./steps.js";

/** The options of an {@link UndoStack}. */
export interface UndoStackOptions {
  /** How many steps are kept: a positive integer, or `Infinity`. By default 100. */
  limit?: number;
  /** Whether a step's other places are restored when someone else has changed one. By default not. */
  partial?: boolean;
  /** A name for error messages. */
  name?: string;
}

/** The options of {@link UndoStack.record}. */
export interface RecordOptions {
  /** What `undoLabel` and `redoLabel` call the step. A merged step keeps its first label. */
  label?: string;
  /** Consecutive records with the same value (by `Object.is`), other than `undefined`, form one step. */
  merge?: unknown;
}

/** What an undo or a redo did with the places of its step. */
export interface UndoResult {
  /** How many were put back. */
  restored: number;
  /** How many were left alone, because someone else has changed them or another of the step's. */
  skipped: number;
}

/**
 * One undo history for signals, properties, model fields, tables and sets. A step holds the places
 * that it changed (a signal, a property, a field, or one key) and nothing else. Undo and redo never
 * overwrite someone else's later change.
 *
 * @example
 * ```ts
 * const history = new UndoStack();
 * history.record(() => title.set("Draft 2"), { label: "Rename" });
 * history.undo(); // { restored: 1, skipped: 0 }
 * ```
 */
export class UndoStack extends Inspectable {
  readonly #subject: string;
  readonly #limit: number;
  readonly #isPartial: boolean;
  readonly #done: Steps;
  readonly #undone: Steps;
  /** The `merge` value with which a record may join the newest step. */
  #merge: unknown;
  #isRecording = false;

  /** @param options How many steps to keep, whether undo may be partial, and a name for errors. */
  constructor(options?: UndoStackOptions) {
    super();
    compareBy(this, this.toJSON);
    const { limit = 100, partial = false, name } = readOptions("UndoStack", options);
    const subject = label("UndoStack", name);
    readNumber(subject, "limit", limit, POSITIVE_OR_INFINITY);
    if (typeof partial !== "boolean") {
      throw new TypeError(mustBe(subject, "partial", "a boolean", partial));
    }
    this.#subject = subject;
    this.#done = new Steps(subject, "Undo");
    this.#undone = new Steps(subject, "Redo");
    this.#limit = limit;
    this.#isPartial = partial;
  }

  get [Symbol.toStringTag](): string {
    return "UndoStack";
  }

  /** Whether there is a step to undo. It is reactive. */
  get canUndo(): boolean {
    return this.#done.hasAny.get();
  }

  /** Whether there is a step to redo. It is reactive. */
  get canRedo(): boolean {
    return this.#undone.hasAny.get();
  }

  /** The label of the step that `undo` would take. It is reactive. */
  get undoLabel(): string | undefined {
    return this.#done.topLabel.get();
  }

  /** The label of the step that `redo` would take. It is reactive. */
  get redoLabel(): string | undefined {
    return this.#undone.topLabel.get();
  }

  /**
   * Runs `run` as a {@link transaction}, and keeps its net writes as one step. That clears what could
   * be redone. If it throws or changes nothing, the history stays as it was. A record inside another
   * is part of that one. It costs O(writes), and with `merge` also O(places of the step it joins).
   *
   * @param run Makes the writes. It is called at once, and must be synchronous.
   * @param options The step's label, and whether it may join the step before.
   * @returns What `run` returns.
   * @throws What `run` threw, or a `TypeError` if it returned a promise.
   */
  record<T>(run: () => T, options?: RecordOptions): T {
    requireFunction(this.#subject, "run", run);
    const { label, merge } = readOptions(this.#subject, options);
    if (label !== undefined && typeof label !== "string") {
      throw new TypeError(mustBe(this.#subject, "label", "a string", label));
    }
    return transaction(() => {
      const result = this.#isRecording ? run() : this.#recordStep(run, label, merge);
      if (!isThenable(result)) return result;
      throw new TypeError(
        `${this.#subject}: run must be synchronous, but it returned a promise. Await first, then record`,
      );
    });
  }

  /**
   * Takes the newest step back, in one batch. If someone else has changed one of its places since,
   * the step is dropped instead, unless the stack is `partial`. It costs O(places of the step).
   *
   * @returns What became of the step's places, or `undefined` if there is no step.
   * @throws Error inside this stack's `record`.
   */
  undo(): UndoResult | undefined {
    return this.#move("undo", this.#done, this.#undone);
  }

  /** Makes the step that was last undone again, by the same rules as {@link UndoStack.undo}. */
  redo(): UndoResult | undefined {
    return this.#move("redo", this.#undone, this.#done);
  }

  /** Forgets all steps. The values stay as they are. */
  clear(): void {
    batch(() => {
      this.#done.clear();
      this.#undone.clear();
      this.#setMerge(undefined);
    });
  }

  /** The labels of the steps that can be undone and redone, nearest first. It subscribes nothing. */
  toJSON(): { undo: (string | undefined)[]; redo: (string | undefined)[] } {
    return { undo: this.#done.labels(), redo: this.#undone.labels() };
  }

  #recordStep<T>(run: () => T, label: string | undefined, merge: unknown): T {
    const joinable = untracked(() => this.#stepToJoin(merge));
    const recording = new Recording();
    this.#isRecording = true;
    try {
      const result = recording.capture(run);
      // `run` may have cleared the history.
      const joined = joinable === this.#done.top ? joinable : undefined;
      untracked(() => this.#keep(recording, joined, label, merge));
      return result;
    } finally {
      this.#isRecording = false;
    }
  }

  #stepToJoin(merge: unknown): Step | undefined {
    if (merge === undefined || !Object.is(merge, this.#merge)) return undefined;
    const step = this.#done.top;
    return step?.changes.every(isIntact) ? step : undefined;
  }

  #keep(
    recording: Recording,
    joined: Step | undefined,
    label: string | undefined,
    merge: unknown,
  ): void {
    const changes = recording.netChanges(joined?.changes);
    if (joined !== undefined) this.#done.pop();
    if (changes.length > 0) {
      this.#done.push({ changes, label: joined?.label ?? label });
      if (this.#done.size > this.#limit) this.#done.dropOldest();
      this.#undone.clear();
      this.#setMerge(merge);
    } else if (joined !== undefined) {
      // The run has cancelled itself out, and the step below it is no part of it.
      this.#setMerge(undefined);
    }
  }

  #move(action: string, from: Steps, to: Steps): UndoResult | undefined {
    if (this.#isRecording) {
      throw new Error(`${this.#subject}: cannot ${action} inside record. Call it afterwards`);
    }
    return transaction(() => untracked(() => this.#revertTop(from, to)));
  }

  #revertTop(from: Steps, to: Steps): UndoResult | undefined {
    const step = from.pop();
    if (step === undefined) return undefined;
    this.#setMerge(undefined);
    const intact = step.changes.filter(isIntact);
    const isAllowed = this.#isPartial || intact.length === step.changes.length;
    const changes = isAllowed ? intact.map(revert) : [];
    if (changes.length > 0) to.push({ changes, label: step.label });
    return { restored: changes.length, skipped: step.changes.length - changes.length };
  }

  #setMerge(merge: unknown): void {
    const previous = this.#merge;
    this.#merge = merge;
    onUndo(() => {
      this.#merge = previous;
    });
  }
}
