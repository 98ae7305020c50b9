/**
 * The steps that would undo the open transactions, oldest first. Other packages read it only where
 * even a call to {@link inTransaction} would show.
 */
export let openSteps: (() => void)[] | undefined;
let endings: (() => void)[] = [];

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

/** Runs `step` when the outermost transaction ends, either way, before effects. It must not throw. */
export function onTransactionEnd(step: () => void): void {
  endings.push(step);
}

/** Calls `run`, and if it throws, takes back the steps that it recorded. The caller is in a batch. */
export function withSavepoint<T>(run: () => T): T {
  const outer = openSteps;
  const log = outer ?? [];
  const savepoint = log.length;
  openSteps = log;
  try {
    return run();
  } catch (error) {
    openSteps = undefined;
    while (log.length > savepoint) (log.pop() as () => void)();
    throw error;
  } finally {
    openSteps = outer;
    if (outer === undefined && endings.length > 0) {
      const due = endings;
      endings = [];
      for (const step of due) step();
    }
  }
}
