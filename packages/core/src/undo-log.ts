/** The steps that would undo the open transactions, oldest first. */
let steps: (() => void)[] | undefined;
let endings: (() => void)[] = [];

/** Whether a write made now must record how to undo itself. */
export function inTransaction(): boolean {
  return steps !== undefined;
}

/**
 * Records how to undo a write, if a transaction is open. Steps run newest first, in a batch and
 * outside any transaction. A step must announce what it changes, and must not throw.
 */
export function onUndo(step: () => void): void {
  steps?.push(step);
}

/** Runs `step` when the outermost transaction ends, either way, before effects. It must not throw. */
export function onTransactionEnd(step: () => void): void {
  endings.push(step);
}

/** Calls `run`, and if it throws, takes back the steps that it recorded. The caller is in a batch. */
export function withSavepoint<T>(run: () => T): T {
  const outer = steps;
  const log = outer ?? [];
  const savepoint = log.length;
  steps = log;
  try {
    return run();
  } catch (error) {
    steps = undefined;
    while (log.length > savepoint) (log.pop() as () => void)();
    throw error;
  } finally {
    steps = outer;
    if (outer === undefined && endings.length > 0) {
      const due = endings;
      endings = [];
      for (const step of due) step();
    }
  }
}
