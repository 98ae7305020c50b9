import { runUnder } from "./context.js";

export type Equals<T> = (a: T, b: T) => boolean;

let lastId = 0;

/**
 * A value of a node that has its own `equals`. Such a node can change and still hold the same
 * object, or hold another and be unchanged, so its links remember the revision instead.
 */
export class Revision<T> {
  readonly id: number = ++lastId;
  /** Set when a transaction takes it back. What was made of it must go, whatever `equals` says. */
  isUndone = false;

  constructor(
    readonly value: T,
    /** The revision that this one is known to differ from. */
    readonly replaces: number,
  ) {}
}

/** The revision that holds `value`: `current` itself, if `equals` finds no change. */
export function revise<T>(current: unknown, value: T, equals: Equals<T>): Revision<T> {
  if (!(current instanceof Revision)) return new Revision(value, 0);
  const isSame = runUnder(undefined, () => equals(current.value, value));
  return isSame ? current : new Revision(value, current.id);
}

/** Notes that a transaction is putting `previous` back in place of `current`. */
export function retract(current: unknown, previous: unknown): void {
  if (current !== previous && current instanceof Revision) current.isUndone = true;
}

export function revisionsDiffer<T>(seen: unknown, current: unknown, equals: Equals<T>): boolean {
  if (seen === current) return false;
  if (!(seen instanceof Revision && current instanceof Revision) || seen.isUndone) return true;
  try {
    return current.replaces === seen.id || revise(seen, current.value, equals) !== seen;
  } catch {
    // The write has been accepted. With no verdict, waking the reader is the safe side.
    return true;
  }
}
