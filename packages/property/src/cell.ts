import { batch, type Readable, untracked } from "@tendril/core";
import {
  Computed,
  compareBy,
  isTracking,
  requireFunction,
  Signal,
  WritableValue,
} from "@tendril/core/internal";

import { ValidationError } from "./errors.js";
import { type Rules, type Stored, UNSET } from "./rules.js";
import { Timestamp } from "./timestamp.js";
import type { Property } from "./types.js";

/**
 * The node behind a property, and behind a model's field once that needs one: a signal of what is
 * stored, with a computed for each narrower question, made when that is first asked.
 */
export class Cell<T> extends WritableValue<T> implements Property<T> {
  readonly #rules: Rules<T>;
  readonly #stored: Signal<Stored<T>>;
  readonly #updatedAt: Timestamp<T> | undefined;
  #default: Readable<T> | undefined;
  #valueOrDefault: Readable<T> | undefined;
  #isSet: Readable<boolean> | undefined;

  /** @param initial A value that the rules have accepted. No transaction takes it back. */
  constructor(rules: Rules<T>, initial: Stored<T>) {
    super();
    const { clock } = rules;
    this.#rules = rules;
    this.#stored = new Signal(initial, rules);
    this.#updatedAt = clock && new Timestamp(this.#stored, clock, rules.member("updatedAt"));
  }

  get [Symbol.toStringTag](): string {
    return "Property";
  }

  get isSet(): boolean {
    if (!isTracking()) return this.#stored.peek() !== UNSET;
    this.#isSet ??= new Computed(() => this.#stored.get() !== UNSET, this.#rules.member("isSet"));
    return this.#isSet.get();
  }

  get updatedAt(): number | undefined {
    return this.#updatedAt?.get();
  }

  get(): T {
    const value = this.read();
    if (value === UNSET) throw this.#rules.unsetError();
    return value;
  }

  getOr<U>(fallback: () => U): T | U {
    requireFunction("getOr", "fallback", fallback);
    const value = this.read();
    return value === UNSET ? fallback() : value;
  }

  set(value: T): void {
    this.store(this.#rules.accept(value));
  }

  trySet(value: T): { ok: true } | { ok: false; error: ValidationError } {
    // Effects run after the `try`, so that a refusal in one of them is not taken for this one's.
    return batch(() => {
      try {
        this.set(value);
        return { ok: true };
      } catch (error) {
        if (error instanceof ValidationError) return { ok: false, error };
        throw error;
      }
    });
  }

  reset(): void {
    this.store(UNSET);
  }

  override toJSON(): unknown {
    return this.read() === UNSET ? undefined : super.toJSON();
  }

  /** The value, the default or `UNSET`. It subscribes the reader. */
  read(): Stored<T> {
    if (this.#rules.default === undefined) return this.#stored.get();
    if (!isTracking()) return this.#resolve();
    // Through a computed, so that a move between a value and an equal default wakes nobody.
    this.#valueOrDefault ??= this.#watchValueOrDefault();
    const value = this.#valueOrDefault.get();
    // That computed keeps the older of two equal values, which may not be the one that is stored.
    return this.#rules.equals === undefined ? value : this.#resolveUntracked();
  }

  /** Stores `UNSET`, or a value that the rules have accepted. */
  store(next: Stored<T>): void {
    if (this.#rules.once && this.#stored.peek() !== UNSET) this.#refuseChange(next);
    else if (this.#updatedAt === undefined) this.#stored.set(next);
    else this.#updatedAt.store(next);
  }

  #resolve(): T {
    const stored = this.#stored.get();
    if (stored !== UNSET) return stored;
    this.#default ??= new Computed(this.#rules.default as () => T, this.#rules.member("default"));
    return this.#default.get();
  }

  #resolveUntracked(): T {
    return untracked(() => this.#resolve());
  }

  #watchValueOrDefault(): Readable<T> {
    const { equals, subject, key } = this.#rules;
    const traits =
      equals === undefined ? this.#rules : { equals: falseOnError(equals), subject, key };
    return new Computed<T>(() => this.#resolve(), traits);
  }

  #refuseChange(next: Stored<T>): void {
    const { equals = Object.is } = this.#rules;
    if (untracked(() => equals(this.#stored.peek(), next))) return;
    throw this.#rules.refusal("can be set only once");
  }
}

/** Readies a cell to be given to a user. Most cells of a model never are, and are spared the cost. */
export function asProperty<T>(cell: Cell<T>): Property<T> {
  compareBy(cell, cell.read);
  return cell;
}

/** For comparing after a write has been accepted. With no verdict, waking readers is the safe side. */
function falseOnError<T>(equals: (a: T, b: T) => boolean): (a: T, b: T) => boolean {
  return (a, b) => {
    try {
      return equals(a, b);
    } catch {
      return false;
    }
  };
}
