import { useMemo, useSyncExternalStore } from "react";
import { mustBe } from "./arguments.js";
import { computed } from "./computed.js";
import { effect } from "./effect.js";
import { detached } from "./graph/context.js";
import { isReadable, type Readable } from "./value.js";

interface Store<T> {
  subscribe(onChange: () => void): () => void;
  read(): { readonly value: T };
}

function storeOf<T>(source: Readable<T> | (() => T)): Store<T> {
  if (typeof source !== "function" && !isReadable(source)) {
    throw new TypeError(mustBe("useValue", "source", "a Readable or a function", source));
  }
  const readable = isReadable(source) ? (source as Readable<T>) : computed(source);
  // React compares snapshots by identity. A new box for each change lets the source's `equals` decide.
  const snapshot = computed(() => ({ value: readable.get() }));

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

/**
 * A React hook that gives the value of a `Readable`, or the result of a function that reads any
 * reactive values. The component renders again only when that value or result changes.
 *
 * The function may be written inline, and use the props of the current render. It should only read:
 * make views outside it. Nothing is subscribed until the component mounts.
 *
 * @throws What reading the source throws, for the nearest error boundary.
 *
 * @example
 * ```tsx
 * const title = useValue(() => todos.get(id)?.title);
 * ```
 */
export function useValue<T>(source: Readable<T> | (() => T)): T {
  const { subscribe, read } = useMemo(() => storeOf(source), [source]);
  return useSyncExternalStore(subscribe, read, read).value;
}
