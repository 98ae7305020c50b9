import { label, readOptions, requireFunction } from "./arguments.js";
import { effect } from "./effect.js";
import { untracked } from "./graph/context.js";
import { type InspectArguments, Inspectable, print } from "./inspectable.js";
import type { Stop } from "./stop.js";

/** A value that can be read and watched. */
export interface Readable<T> {
  /** The value. It subscribes the running computed or effect. */
  get(): T;
  /** The value, without subscribing. */
  peek(): T;
  /**
   * Calls `listener`, untracked, with the value now and after each change.
   *
   * @param listener Gets the value.
   */
  subscribe(listener: (value: T) => void): Stop;
}

/** A value that can also be written. Writing subscribes nothing. */
export interface Writable<T> extends Readable<T> {
  /**
   * Replaces the value, and wakes its readers if it has changed.
   *
   * @param value The new value.
   */
  set(value: T): void;
  /**
   * Replaces the value with what `change` makes of it. `change` runs untracked.
   *
   * @param change Gets the current value, and returns the new one.
   */
  update(change: (value: T) => T): void;
}

/** The options of {@link signal} and {@link computed}. */
export interface ValueOptions<T> {
  /** Whether a new value is the same as the old one, which is then kept. By default `Object.is`. */
  equals?: (a: T, b: T) => boolean;
  /** A name for error messages. */
  name?: string;
}

/** Checks the options that every kind of value shares, and returns a copy of them. */
export function readValueOptions<T>(
  kind: string,
  options: ValueOptions<T> | undefined,
): ValueOptions<T> {
  const { equals, name } = readOptions(kind, options);
  if (equals !== undefined) requireFunction(label(kind, name), "equals", equals);
  return { equals, name };
}

/** Whether a value has the methods of a `Readable`. */
export function isReadable(value: unknown): value is Readable<unknown> {
  const candidate = value as Partial<Readable<unknown>> | null | undefined;
  return typeof candidate?.get === "function" && typeof candidate.subscribe === "function";
}

const converting = /* @__PURE__ */ new Set<object>();

/** The rest of a `Readable`, given `get`. It has no fields, so it costs an instance nothing. */
export abstract class ReadableValue<T> extends Inspectable implements Readable<T> {
  abstract get(): T;

  peek(): T {
    return untracked(() => this.get());
  }

  subscribe(listener: (value: T) => void): Stop {
    // Svelte's stores can be destructured, so their users try it.
    if (!this?.get) throw new TypeError("subscribe: call it as value.subscribe()");
    requireFunction("subscribe", "listener", listener);
    return effect(() => {
      const value = this.get();
      untracked(() => listener(value));
    });
  }

  toJSON(): unknown {
    const value = this.get() as { toJSON?: unknown } | null | undefined;
    // JSON.stringify calls only one toJSON for a value, so a date or a table inside needs its own.
    if (typeof value?.toJSON !== "function") return value;
    if (converting.has(this)) {
      throw new TypeError(
        `${this[Symbol.toStringTag]}: a value that holds itself has no JSON form`,
      );
    }
    converting.add(this);
    try {
      return value.toJSON();
    } finally {
      converting.delete(this);
    }
  }

  /** @hidden */
  [Symbol.for("nodejs.util.inspect.custom")](...context: InspectArguments): string {
    return print(this, () => this.get(), context);
  }
}

/** The rest of a `Writable`, given `get` and `set`. */
export abstract class WritableValue<T> extends ReadableValue<T> implements Writable<T> {
  abstract set(value: T): void;

  update(change: (value: T) => T): void {
    requireFunction("update", "change", change);
    this.set(untracked(() => change(this.get())));
  }
}
