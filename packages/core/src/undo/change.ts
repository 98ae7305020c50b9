import type { Places } from "../undo-log.js";

/** A signal, a property, a field, or one key of a table or a set. */
export interface Place {
  readonly places: Places;
  readonly key: unknown;
}

/** What a step did to one place. */
export interface Change extends Place {
  readonly before: unknown;
  readonly after: unknown;
}

/** Whether a place is in this state now, or in one that its own `equals` finds the same. */
export function holds({ places, key }: Place, state: unknown): boolean {
  return places.isSame(state, places.stateOf(key), key);
}

/** Whether nobody has changed the place since. */
export function isIntact(change: Change): boolean {
  return holds(change, change.after);
}

/** Takes a change back, and returns the change that this makes. */
export function revert({ places, key, before, after }: Change): Change {
  places.restore(key, before);
  return { places, key, before: after, after: before };
}
