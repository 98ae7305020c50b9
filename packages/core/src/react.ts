import { useEffect, useMemo, useSyncExternalStore } from "react";
import { mustBe, readOptions, requireFunction } from "./arguments.js";
import { type Box, readableOf, type Source, type ValueOf } from "./components/sources.js";
import { computed } from "./computed.js";
import { effect } from "./effect.js";
import { detached, untracked } from "./graph/context.js";
import { onDemand } from "./on-demand.js";
import { isReadable, type Readable } from "./value.js";

export type { Source, Structure, ValueOf } from "./components/sources.js";

/** The options of {@link useValue} and {@link useLive}. */
export interface UseValueOptions<T> {
  /** Whether a new result is the same as the last, which is then kept and causes no render. */
  equals?: (a: T, b: T) => boolean;
  /** What server rendering and hydration show, in place of the source. `undefined` counts too. */
  serverValue?: T;
}

type Options = UseValueOptions<unknown>;

interface Store {
  subscribe(onChange: () => void): () => void;
  read(): Box;
}

function storeOf(
  readable: Pick<Readable<unknown>, "get">,
  equals: Options["equals"],
  shown?: Box,
): Store {
  let last = shown;
  const snapshot = computed(() => {
    const value = readable.get();
    const before = last;
    const isSame = before && equals && untracked(() => equals(before.value, value));
    last = isSame ? before : { value };
    return last;
  });

  return {
    read: () => snapshot.peek(),
    subscribe(onChange) {
      // React itself looks for a change since the render. Telling it sooner costs a second render.
      let isFirstRun = true;
      const watch = (): void => {
        try {
          snapshot.get();
        } catch {
          // It belongs to the render, not the writer. The component may be about to unmount.
        }
        if (!isFirstRun) detached(onChange);
        isFirstRun = false;
      };
      // React may commit while an effect or a scope is running, which must not own the subscription.
      return detached(() => effect(watch));
    },
  };
}

/** @param subject What the results are about. `equals` never compares those of two subjects. */
function useReadable(
  hook: string,
  readable: Pick<Readable<unknown>, "get">,
  subject: unknown,
  options: Options | undefined,
): unknown {
  const given = readOptions(hook, options);
  const { equals, serverValue } = given;
  if (equals !== undefined) requireFunction(hook, "equals", equals);

  // An inline function makes a new store at each render, which carries on from what is on screen.
  const screen = useMemo((): { subject: unknown; box?: Box } => ({ subject }), [subject]);
  const store = useMemo(() => storeOf(readable, equals, screen.box), [readable, equals, screen]);
  const serverBox = useMemo(() => ({ value: serverValue }), [serverValue]);
  const readOnServer = "serverValue" in given ? () => serverBox : store.read;
  const box = useSyncExternalStore(store.subscribe, store.read, readOnServer);
  useEffect(() => {
    screen.box = box;
  }, [screen, box]);
  return box.value;
}

/**
 * A React hook that gives `select(subject)`, and renders again only when that result changes. If the
 * subject is a `Readable`, `select` gets its value. This form is safe under the React Compiler.
 *
 * @param subject What to read from: a `Readable`, a table, a model or any other value.
 * @param select Picks out what the component needs. What it reads is tracked.
 * @param options How to compare results, and a value to render on the server.
 * @throws What `select` throws, for the nearest error boundary.
 *
 * @example
 * ```tsx
 * const title = useValue(task, (task) => task.title);
 * ```
 */
export function useValue<S, T>(
  subject: S,
  select: (value: S extends Readable<infer Value> ? Value : S) => T,
  options?: UseValueOptions<NoInfer<T>>,
): T;
/**
 * A React hook that gives the value of a `Readable`, or the result of a function that reads any
 * reactive values. The component renders again only when that value or result changes.
 *
 * The function should only read: make views with {@link useLive}. Nothing is subscribed until the
 * component mounts.
 *
 * @param source A `Readable`, or a function that reads reactive values.
 * @param options How to compare results, and a value to render on the server.
 * @throws What reading the source throws, for the nearest error boundary.
 */
export function useValue<T>(
  source: Readable<T> | (() => T),
  options?: UseValueOptions<NoInfer<T>>,
): T;
/**
 * A React hook that gives what a table, view, set, synchronous queue or model gives as `toJSON()`:
 * the same object until its contents change. A group or a model in a table needs its own call.
 *
 * @param structure The table, view, set, queue or model to show.
 * @param options How to compare results, and a value to render on the server.
 * @example
 * ```tsx
 * const rows = useValue(todos).map(([id, todo]) => <li key={id}>{todo.title}</li>);
 * ```
 */
export function useValue<S extends Source>(
  structure: S,
  options?: UseValueOptions<NoInfer<ValueOf<S>>>,
): ValueOf<S>;
export function useValue(source: unknown, second?: unknown, third?: Options): unknown {
  const hasSelect = typeof second === "function" || third !== undefined;
  if (hasSelect) requireFunction("useValue", "select", second);
  const select = hasSelect ? (second as (value: unknown) => unknown) : undefined;
  const readable = useMemo(
    () =>
      select === undefined
        ? readableOf("useValue", "source", source)
        : computed(() => select(isReadable(source) ? source.get() : source)),
    [source, select],
  );
  // A function that is written inline is another one at each render, though it asks the same thing.
  const subject = !hasSelect && typeof source === "function" ? undefined : source;
  return useReadable("useValue", readable, subject, hasSelect ? third : (second as Options));
}

/**
 * A React hook for a query that belongs to a component. It calls `build(...deps)` in a scope, and
 * gives what {@link useValue} would give for the result, from the first render and on the server.
 *
 * While the component is mounted and visible, it builds again only for new deps. What a build made
 * stops a second after it was last needed, also if React threw that render away.
 *
 * @param build Makes the query from the deps, which are its arguments.
 * @param deps The props and state that the query is made from.
 * @param options How to compare results, and a value to render on the server.
 * @throws What `build` or reading its result throws, for the nearest error boundary.
 *
 * @example
 * ```tsx
 * const rows = useLive((origin) => filter(flights, (flight) => flight.origin === origin), [origin]);
 * ```
 */
export function useLive<Deps extends readonly unknown[] | [], S extends Source>(
  build: (...deps: NoInfer<Deps>) => S,
  deps: Deps,
  options?: UseValueOptions<NoInfer<ValueOf<S>>>,
): ValueOf<S>;
export function useLive(
  build: (...deps: unknown[]) => unknown,
  deps: readonly unknown[],
  options?: Options,
): unknown {
  requireFunction("useLive", "build", build);
  if (!Array.isArray(deps)) throw new TypeError(mustBe("useLive", "deps", "an array", deps));
  const readable = useMemo(() => {
    const query = onDemand(() => readableOf("useLive", "the result of build", build(...deps)));
    return { get: () => query.get().get() };
    // React compares lists of two lengths only as far as the shorter one goes.
  }, [deps.length, ...deps]);
  return useReadable("useLive", readable, readable, options);
}
