import { Revision } from "../graph/revision.js";
import type { Signal } from "../signal.js";
import type { Places } from "../undo-log.js";

/** Every signal, as a place. This is apart from `Signal`, so that only an `UndoStack` pays for it. */
export const signalPlaces: Places<Signal<unknown>> = {
  stateOf: (signal) => signal.peek(),
  isSame: (older, newer, { equals }) => Object.is(older, newer) || Boolean(equals?.(older, newer)),
  restore(signal, value) {
    const { current, equals } = signal;
    signal.recordUndo(current);
    signal.overwrite(equals ? new Revision(value, (current as Revision<unknown>).id) : value);
  },
};
