/**
 * The steps that would undo the open transactions, oldest first. Other packages read it only where
 * even a call to {@link inTransaction} would show.
 */
export let openSteps: (() => void)[] | undefined;
const endings: (() => void)[] = [];

/** Whether a write made now must record how to undo itself. */
export function inTransaction(): boolean {
  return openSteps !== undefined;
}

/**
 * Records how to undo a write, if a transaction is open. Steps run newest first, in a batch and
 * outside any transaction. A step must announce what it changes, and must not throw.
 */
export function onUndo(step: () => void): void {
  openSteps?.push(step);
}

/**
 * Runs `step` when the outermost transaction ends, either way, before effects. If an undo step asks,
 * it runs as soon as that rollback ends. It must not throw.
 */
export function onTransactionEnd(step: () => void): void {
  endings.push(step);
}

/** Calls `run`, and if it throws, takes back the steps that it recorded. The caller is in a batch. */
export function withSavepoint<T>(run: () => T): T {
  const outer = openSteps;
  const log = outer ?? [];
  const savepoint = log.length;
  let firstDue = outer ? Infinity : 0;
  openSteps = log;
  try {
    return run();
  } catch (error) {
    openSteps = undefined;
    if (outer) firstDue = endings.length;
    while (log.length > savepoint) (log.pop() as () => void)();
    throw error;
  } finally {
    openSteps = outer;
    if (endings.length > firstDue) for (const step of endings.splice(firstDue)) step();
  }
}

/**
 * How an `UndoStack` reads and writes the places of one structure, long after the transaction that
 * changed them. A place has a key, and is in some state. The stack calls these untracked.
 */
export interface Places<Key = unknown, State = unknown> {
  /** How its keys are told apart. With none, as in `Map`. */
  readonly keying?: { hash(key: Key): unknown; equals(a: Key, b: Key): boolean } | undefined;
  stateOf(key: Key): State;
  isSame(older: State, newer: State, key: Key): boolean;
  /** A write that asks neither `equals` nor a validator. The caller is in a transaction. */
  restore(key: Key, state: State): void;
}

/** Hears of a place that is about to be written. With no `places`, the key is a signal. */
export type Recorder = (key: unknown, places?: Places) => void;

/** Set while an `UndoStack` records. A write that logs an undo step names its place to this first. */
export let recorder: Recorder | undefined;

export function withRecorder<T>(inner: Recorder | undefined, run: () => T): T {
  const outer = recorder;
  recorder = inner;
  try {
    return run();
  } finally {
    recorder = outer;
  }
}

/** Makes writes that a failed transaction undoes, but that are no part of an `UndoStack`'s step. */
export function unrecorded<T>(run: () => T): T {
  return withRecorder(undefined, run);
}
