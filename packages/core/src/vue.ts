import {
  hasInjectionContext,
  inject,
  isRef,
  onScopeDispose,
  type Ref,
  shallowReadonly,
  shallowRef,
  ssrContextKey,
  toRef,
  unref,
  computed as vueComputed,
  watch,
} from "vue";
import { requireFunction } from "./arguments.js";
import {
  type Box,
  readableBehind,
  readableOf,
  type Source,
  type ValueOf,
} from "./components/sources.js";
import { computed, type Failure } from "./computed.js";
import { effect } from "./effect.js";
import { currentOwner, detached } from "./graph/context.js";
import { KeepingScope } from "./on-demand.js";
import { scope } from "./scope.js";
import type { Stop } from "./stop.js";
import { isReadable, type Readable } from "./value.js";

export type { Source, Structure, ValueOf } from "./components/sources.js";

/** What a source gives in Vue: a ref is opened, and a function's result is read in turn. */
export type Followed<S> =
  S extends Readonly<Ref<infer Inner>>
    ? Followed<Inner>
    : S extends () => infer Result
      ? Result extends (...args: never) => unknown
        ? Result
        : ValueOf<Result>
      : ValueOf<S>;

/** A Vue computed that throws forgets the error, so it is kept as a result and thrown by the read. */
type Outcome<T> = Box<T> | Failure;

function attempt<T>(run: () => T): Outcome<T> {
  try {
    return { value: run() };
  } catch (error) {
    return { error };
  }
}

function open<T>(outcome: Outcome<T>): T {
  if ("error" in outcome) throw outcome.error;
  return outcome.value;
}

/**
 * Calls `run` in a Tendril scope that ends with the current Vue scope. The next read of the result
 * calls it again, in a new scope, if Vue state that it read has changed or `invalidate` was called.
 */
function whileInScope<T>(run: (invalidate: () => void) => Outcome<T>): () => Outcome<T> {
  const isOnServer = hasInjectionContext() && inject(ssrContextKey, null) !== null;
  const invalidation = shallowRef();
  const invalidate = (): void =>
    detached(() => {
      invalidation.value = {};
    });
  let stop: Stop | undefined;
  let isDisposed = false;
  let outcome: Outcome<T>;
  let cache: Readonly<Ref<Outcome<T>>> | undefined;

  const release = (): void => {
    cache = undefined;
    stop?.();
  };
  const rerun = (): Outcome<T> => {
    if (isDisposed) return outcome;
    void invalidation.value;
    // The server never disposes of a component. It renders one in a single step, though.
    if (isOnServer) queueMicrotask(release);
    try {
      stop?.();
      stop = detached(() =>
        scope(() => {
          outcome = run(invalidate);
        }),
      );
    } catch (error) {
      outcome = { error };
    }
    return outcome;
  };
  const read = (): Outcome<T> => {
    cache ??= vueComputed(rerun);
    return cache.value;
  };

  onScopeDispose(() => {
    isDisposed = true;
    release();
  });
  read();
  return read;
}

/** Reads a source, and gives the same box for as long as its value has not changed. */
function readerOf(hook: string, current: () => unknown): () => Box {
  let last: { result: unknown; box: Readable<Box> } | undefined;
  return () => {
    const source = unref(current());
    const isFunction = typeof source === "function" && !isReadable(source);
    const result = isFunction ? source() : source;
    if (last === undefined || !Object.is(last.result, result)) {
      const readable = isFunction
        ? readableBehind(hook, result)
        : readableOf(hook, "source", source);
      last = { result, box: computed(() => ({ value: readable ? readable.get() : result })) };
    }
    return last.box.get();
  };
}

function follow(hook: string, current: () => unknown): Readonly<Ref<unknown>> {
  const readBox = readerOf(hook, current);
  const read = whileInScope((invalidate) => {
    let outcome: Outcome<Box> | undefined;
    // Each read must be seen by Vue too, so the effect never repeats it: it only tells Vue to.
    effect(() => {
      if (outcome === undefined) outcome = attempt(readBox);
      else invalidate();
    });
    const first = outcome as Outcome<Box>;
    return "error" in first ? first : first.value;
  });
  return shallowReadonly(toRef(() => open(read())));
}

/**
 * A Vue composable that gives a read-only shallow ref of a `Readable`'s value, of what a structure
 * gives as `toJSON()`, or of a function's result. The source may be in a ref.
 *
 * A function may read both Vue's state and Tendril's, and follows both. If it returns a `Readable` or
 * a structure, that is read in turn. It all stops with the component or effect scope.
 *
 * Reading the ref throws what reading the source threw.
 *
 * @param source A `Readable`, a structure or a function, or a ref that holds one.
 * @example
 * ```ts
 * const task = useValue(() => tasks.get(props.id));
 * ```
 */
export function useValue<S extends Source | Readonly<Ref<Source>>>(
  source: S,
): Readonly<Ref<Followed<S>>>;
export function useValue(source: unknown): Readonly<Ref<unknown>> {
  if (!isRef(source)) readableOf("useValue", "source", source);
  return follow("useValue", () => source);
}

/**
 * A Vue composable for a query that belongs to a component. It calls `build` in a scope, and gives
 * what {@link useValue} would give for the result.
 *
 * It builds again when Vue state that `build` itself read has changed. Read props there, and not in
 * a view's callback. What it made stops with the component or effect scope.
 *
 * Reading the ref throws what `build` threw.
 *
 * @param build Makes the query, and returns what to show.
 * @example
 * ```ts
 * const rows = useLive(() => {
 *   const { origin } = props;
 *   return filter(flights, (flight) => flight.origin === origin);
 * });
 * ```
 */
export function useLive<S extends Source | Readonly<Ref<Source>>>(
  build: () => S,
): Readonly<Ref<Followed<S>>>;
export function useLive(build: () => unknown): Readonly<Ref<unknown>> {
  requireFunction("useLive", "build", build);
  const built = whileInScope(() => {
    const value = new KeepingScope(currentOwner()).run(build);
    if (!isRef(value)) readableOf("useLive", "the result of build", value);
    return { value };
  });
  // The old query must stop even if nothing reads the new one.
  watch(built, () => {});
  return follow("useLive", () => open(built()));
}
