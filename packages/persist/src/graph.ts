import { batch, detached, effect, signal, transaction } from "@tendril/core";
import type { Binding } from "./sources/binding.js";

/** Runs `run` to its end. An error from the user's effects or callbacks is thrown from a microtask. */
export function shielded(run: () => void): void {
  try {
    run();
  } catch (error) {
    queueMicrotask(() => {
      throw error;
    });
  }
}

/**
 * Writes stored rows into the sources, all or nothing, without taking them for changes to save. The
 * bindings listen again before effects run, so whatever those write in reply is saved.
 */
export function writeUnheard(bindings: readonly Binding[], write: () => void): void {
  let failure: { error: unknown } | undefined;
  shielded(() =>
    batch(() => {
      for (const binding of bindings) binding.pause();
      try {
        transaction(write);
      } catch (error) {
        failure = { error };
      }
      for (const binding of bindings) binding.listen();
    }),
  );
  if (failure !== undefined) throw failure.error;
}

/** Throws if `write` would, and leaves the sources as they were. */
export function rehearse(bindings: readonly Binding[], write: () => void): void {
  const undo = {};
  try {
    writeUnheard(bindings, () => {
      write();
      throw undo;
    });
  } catch (error) {
    if (error !== undo) throw error;
  }
}

/**
 * Calls `finish` once the listeners have heard all of the open batch, or at once if there is none.
 * Effects run in the order in which they woke, so this one goes to the back of the line until a whole
 * turn has passed in which `countChanges` stood still.
 */
export function afterBatch(countChanges: () => number, finish: () => void): void {
  const turn = signal(0);
  let seen: number | undefined;
  let isDone = false;
  const end = (): void => {
    if (isDone) return;
    isDone = true;
    stop();
    finish();
  };
  const stop = detached(() =>
    effect(() => {
      if (turn.get() === 0) return;
      if (seen === countChanges()) return end();
      seen = countChanges();
      turn.update((count) => count + 1);
    }),
  );
  // If a transaction is open and fails, the effect never hears of this write.
  queueMicrotask(end);
  turn.set(1);
}
