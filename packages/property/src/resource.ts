import {
  computed,
  detached,
  effect,
  onCleanup,
  type Readable,
  type Stop,
  scope,
  untracked,
} from "@tendril/core";
import {
  Computed,
  compareBy,
  dispose,
  flushQuietly,
  hold,
  ReadableValue,
  requireFunction,
  Signal,
  unrecorded,
} from "@tendril/core/internal";
import { outcomeOf } from "./outcome.js";

/** What a {@link resource} gives its loader, beside the parameters. */
export interface LoadContext {
  /** Aborts if a newer load starts, or the resource stops, before this load has ended. */
  readonly signal: AbortSignal;
}

/** A value that is loaded asynchronously. Reading it gives the last loaded value, or `undefined`. */
export interface Resource<T> extends Readable<T | undefined>, Disposable {
  /** Whether a load is under way. It is reactive, and true as soon as the parameters change. */
  readonly isLoading: boolean;
  /** What the latest load failed with. It is reactive, and `undefined` during a load. */
  readonly error: unknown;
  /**
   * Waits for the latest load, also one that starts during the wait, and gives its value or rejects
   * with its error. If the resource is stopped in mid-load, it rejects with an `AbortError`.
   */
  settled(): Promise<T>;
  /** Loads again with the same parameters. It does nothing once the resource has stopped. */
  reload(): void;
  /** Aborts the load that is under way, and starts no more. The last value stays. */
  stop(): void;
}

/** What the loads are made from. A stopped resource lets go of it. */
interface Source<P, T> {
  readonly parameters: Readable<P>;
  readonly load: (parameters: P, context: LoadContext) => T | PromiseLike<T>;
  /** The outcome of `parameters` and the count of reloads, as the latest load found them. */
  requested?: { readonly outcome: unknown; readonly reloads: number };
}

interface Loading {
  readonly status: "loading";
  readonly controller: AbortController;
}

type State =
  | Loading
  | { readonly status: "loaded" }
  | { readonly status: "failed" | "aborted"; readonly error: unknown };

const subject = "resource";

// A request cannot be taken back, so the state is written with `overwrite`, past any transaction.
class AsyncValue<P, T> extends ReadableValue<T | undefined> implements Resource<T> {
  declare readonly [Symbol.dispose]: () => void;
  readonly #source: Signal<Source<P, T> | undefined>;
  readonly #reloads = new Signal(0, { subject, key: "reloads" });
  readonly #state = new Signal<State>({ status: "loaded" }, { subject, key: "state" });
  readonly #value = new Signal<T | undefined>(undefined, { subject });
  readonly #isLoading = new Computed(
    () => this.#state.get().status === "loading" || this.#isBehind(),
    { subject, key: "isLoading" },
  );
  readonly #error = new Computed(
    () => {
      const state = this.#state.get();
      return state.status === "failed" && !this.#isLoading.get() ? state.error : undefined;
    },
    { subject, key: "error" },
  );
  readonly #waiting: (() => void)[] = [];
  readonly #stop: Stop;

  /** The caller is in a batch. */
  constructor(source: Source<P, T>) {
    super();
    compareBy(this, this.get);
    this.#source = new Signal<Source<P, T> | undefined>(source, { subject, key: "source" });
    Object.defineProperty(this, dispose, {
      value: () => this.stop(),
      writable: true,
      configurable: true,
    });
    this.#stop = scope(() => {
      onCleanup(() => this.#end());
      effect(() => {
        if (this.#isBehind()) untracked(() => this.#start());
      });
    });
  }

  get [Symbol.toStringTag](): string {
    return "Resource";
  }

  get isLoading(): boolean {
    return this.#isLoading.get();
  }

  get error(): unknown {
    return this.#error.get();
  }

  get(): T | undefined {
    return this.#value.get();
  }

  settled(): Promise<T> {
    const result = this.#waitForLatest();
    result.catch(() => {});
    return result;
  }

  reload(): void {
    hold(unrecorded, () => this.#reloads.set(this.#reloads.peek() + 1));
    flushQuietly();
  }

  stop(): void {
    try {
      hold(this.#stop, undefined);
    } finally {
      flushQuietly();
    }
  }

  /** Whether a load is wanted and has not started. Other effects may run before the one that starts it. */
  #isBehind(): boolean {
    const source = this.#source.get();
    if (source === undefined) return false;
    const outcome = outcomeOf(source.parameters);
    const reloads = this.#reloads.get();
    const { requested } = source;
    return requested?.reloads !== reloads || !Object.is(requested.outcome, outcome);
  }

  #start(): void {
    const source = this.#source.peek();
    if (source === undefined) return;
    const { parameters, load } = source;
    const older = this.#state.peek();
    const loading: Loading = { status: "loading", controller: new AbortController() };
    const { signal } = loading.controller;
    this.#state.overwrite(loading);
    if (older.status === "loading") detached(() => older.controller.abort());
    source.requested = { outcome: outcomeOf(parameters), reloads: this.#reloads.peek() };
    new Promise<T>((resolve) => {
      // A listener of the older signal may have stopped the resource.
      signal.throwIfAborted();
      resolve(load(parameters.get(), { signal }));
    }).then(
      (value) => this.#finish(loading, { status: "loaded" }, value),
      (error) => this.#finish(loading, { status: "failed", error }, this.#value.peek()),
    );
  }

  #finish(loading: Loading, state: State, value: T | undefined): void {
    if (this.#state.peek() !== loading) return;
    this.#value.overwrite(value);
    this.#settle(state);
    flushQuietly();
  }

  #end(): void {
    const state = this.#state.peek();
    this.#source.overwrite(undefined);
    if (state.status === "loading") {
      const error = new DOMException("resource: it was stopped in mid-load", "AbortError");
      this.#settle({ status: "aborted", error });
      state.controller.abort(error);
    }
    // A computed holds what it last read, the source included, until it runs again.
    outcomeOf(this.#isLoading);
  }

  #settle(state: State): void {
    this.#state.overwrite(state);
    for (const resume of this.#waiting.splice(0)) resume();
  }

  async #waitForLatest(): Promise<T> {
    // In a batch, the latest load has yet to start.
    await undefined;
    for (;;) {
      const state = this.#state.peek();
      if (state.status === "loaded") return this.#value.peek() as T;
      if (state.status !== "loading") throw state.error;
      await new Promise<void>((resume) => this.#waiting.push(resume));
    }
  }
}

/**
 * A value that is loaded asynchronously: at once, and again whenever the result of `parameters`
 * changes. `load` runs untracked. A newer load aborts the older one, whose result or failure is
 * ignored whenever it arrives. The last value stays during a load and after a failure.
 *
 * What either function throws becomes `error`, and is never an unhandled rejection. The resource
 * stops with its owner.
 *
 * @param parameters Reads what the load depends on, such as an id. What it reads is tracked.
 * @param load Loads the value for those parameters. Its context has an abort signal.
 * @example
 * ```ts
 * const user = resource(() => id.get(), (id, { signal }) => fetchUser(id, signal));
 * ```
 */
export function resource<P, T>(
  parameters: () => P,
  load: (parameters: P, context: LoadContext) => T | PromiseLike<T>,
): Resource<T> {
  requireFunction("resource", "parameters", parameters);
  requireFunction("resource", "load", load);
  const made = hold((source) => new AsyncValue(source), { parameters: computed(parameters), load });
  flushQuietly();
  return made;
}
