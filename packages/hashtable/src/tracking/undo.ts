import { inTransaction, onUndo } from "@tendril/core/internal";

/**
 * Has a failed transaction call a method, if one is open. A closure would do, but a function that
 * makes one allocates its context at every call.
 */
export function undoWith<T, A, B>(target: T, method: (a: A, b: B) => unknown, a?: A, b?: B): void {
  if (inTransaction()) onUndo(method.bind(target, a as A, b as B));
}

/** Sets fields of a view's own state, in a way that a failed transaction takes back. */
export function assign<T extends object>(target: T, fields: Partial<NoInfer<T>>): void {
  if (inTransaction()) {
    const previous: Partial<T> = {};
    for (const field in fields as T) previous[field] = target[field];
    undoWith(target, Object.assign, target, previous);
  }
  Object.assign(target, fields);
}
