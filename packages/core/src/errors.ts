import { currentOwner, runUnder } from "./graph/context.js";
import type { Boundary } from "./graph/nodes.js";

/** Errors that no `onError` took. The outermost batch throws them when it ends. */
export const unhandled: unknown[] = [];

const pastHandling = /* @__PURE__ */ new WeakSet<object>();

/** Makes {@link report} keep an error from the handlers, because they are part of its cause. */
export function bypassHandlers(error: Error): void {
  pastHandling.add(error);
}

/** The `onError` handlers that enclose the running code, to give to {@link report} later. */
export function currentBoundary(): Boundary | undefined {
  return currentOwner()?.boundary;
}

/**
 * Gives an error to the nearest handler. What a handler throws goes to the next one out, and what
 * none of them takes is added to `rest`: by default, the errors of the batch in progress.
 */
export function report(
  boundary: Boundary | undefined,
  error: unknown,
  rest: unknown[] = unhandled,
): void {
  let pending = error;
  const nearest = pastHandling.has(error as object) ? undefined : boundary;
  for (let next = nearest; next; next = next.outer) {
    const { onError } = next;
    try {
      runUnder(undefined, () => onError(pending));
      return;
    } catch (thrown) {
      pending = thrown;
    }
  }
  rest.push(pending);
}

/** The one error to throw for a list that is not empty. */
export function combine(errors: readonly unknown[]): unknown {
  return errors.length === 1
    ? errors[0]
    : new AggregateError(errors, `${errors.length} errors were thrown`);
}

/** An error that is safe to keep. Until its stack is text, V8 holds all that was on that stack. */
export function lastingError(message: string): Error {
  const error = new Error(message);
  error.stack = `${error.stack}`;
  return error;
}

/** Whether an error says that the call stack ran out. */
export function isStackOverflow(error: unknown): boolean {
  // V8 and JavaScriptCore throw a RangeError, and SpiderMonkey an InternalError.
  return (
    error instanceof Error &&
    (error.name === "InternalError" ||
      (error.name === "RangeError" && error.message.startsWith("Maximum call stack")))
  );
}
