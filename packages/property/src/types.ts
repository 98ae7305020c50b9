import type { ValueOptions, Writable } from "@tendril/core";
import type { ValidationError } from "./errors.js";
import type { StandardSchemaV1 } from "./standard-schema.js";

/** The rules of a {@link property}. All of its functions but `default` run untracked. */
export interface PropertyOptions<T> extends ValueOptions<T> {
  /** The first value. It counts as set, even if `undefined`, and is checked like any write. */
  initial?: T;
  /** Gives the value while none is set. It is lazy, cached and tracked, and is not validated. */
  default?: () => T;
  /** Adjusts each written value before it is validated. */
  coerce?: (value: T) => T;
  /**
   * A function that refuses a value by returning `false` or a message, or a Standard Schema. A
   * schema's output is what is stored, and the schema must accept that output in turn. Either must
   * be synchronous.
   */
  validate?: ((value: T) => boolean | string | undefined) | StandardSchemaV1<unknown, T>;
  /** Once a value is set, refuses a different one and a `reset`. An equal one is ignored. */
  once?: boolean;
  /** Gives the time for `updatedAt`: `Date.now`, say. */
  clock?: () => number;
}

/** A value with rules. It may be unset, which differs from holding `undefined`. */
export interface Property<T> extends Writable<T> {
  /** Whether a value is set. A default does not count. Readers wake only when this changes. */
  readonly isSet: boolean;
  /** What `clock` said when a value was last set or reset, if there is a clock. It is reactive. */
  readonly updatedAt: number | undefined;
  /**
   * The value, or else the default. It subscribes the running computed or effect, even if it throws.
   *
   * @throws {@link UnsetError} if there is neither.
   */
  get(): T;
  /**
   * Coerces a value, validates it and stores it.
   *
   * @param value The value to write.
   * @throws {@link ValidationError} if it is refused. The old value stays, and nobody wakes.
   */
  set(value: T): void;
  /**
   * As `get`, but with neither a value nor a default it returns what `fallback` gives.
   *
   * @param fallback Gives the result in that case. It is not stored.
   */
  getOr<U>(fallback: () => U): T | U;
  /**
   * As `set`, but a refusal is returned. Any other error, an effect's included, is still thrown.
   *
   * @param value The value to write.
   */
  trySet(value: T): { ok: true } | { ok: false; error: ValidationError };
  /**
   * Makes it unset again, so that its default shows.
   *
   * @throws {@link ValidationError} if it was set and has `once`.
   */
  reset(): void;
}
