/** The stores of every `AsyncLocalStorage`, as they were at one moment. */
export interface AsyncContext {
  /** Calls `run`, on `self`, with those stores in place. */
  runInAsyncScope<This, T>(run: (this: This) => T, self?: This): T;
}

interface Platform {
  process?: {
    getBuiltinModule?(id: string): { AsyncResource?: new (type: string) => AsyncContext };
  };
}

/** Stands in where the platform has no async context, as in a browser. */
const NO_CONTEXT: AsyncContext = { runInAsyncScope: (run, self) => run.call(self as never) };

function findCapture(): () => AsyncContext {
  // An import would break every bundle for a browser.
  const { process } = globalThis as Platform;
  const Resource = process?.getBuiltinModule?.("node:async_hooks")?.AsyncResource;
  return Resource === undefined ? () => NO_CONTEXT : () => new Resource("Tendril");
}

/** The caller's async context, for work that is done later on that caller's behalf. */
export const captureContext: () => AsyncContext = /* @__PURE__ */ findCapture();

/**
 * The context that this module was loaded in, which is no request's. A timer that serves many callers
 * is set in it, and so neither shows nor holds the stores of the one who happened to come first.
 */
export const sharedContext: AsyncContext = /* @__PURE__ */ captureContext();
