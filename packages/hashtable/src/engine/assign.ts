import { inTransaction, onUndo } from "@tendril/core/internal";

/** Sets a field of a view's own state, in a way that a failed transaction takes back. */
export function assign<T, Field extends keyof T>(target: T, field: Field, value: T[Field]): void {
  if (inTransaction()) recordUndo(target, field, target[field]);
  target[field] = value;
}

// Apart, because a function that makes a closure allocates its context at every call.
function recordUndo<T, Field extends keyof T>(target: T, field: Field, previous: T[Field]): void {
  onUndo(() => {
    target[field] = previous;
  });
}
