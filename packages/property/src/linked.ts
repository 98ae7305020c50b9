import { batch, computed, type Readable, untracked, type Writable } from "@tendril/core";
import {
  Computed,
  compareBy,
  rememberReads,
  requireFunction,
  Signal,
  unrecorded,
  WritableValue,
} from "@tendril/core/internal";
import { outcomeOf } from "./outcome.js";

/** A written value, with the outcome of the computation that it hides. */
interface Override<T> {
  readonly value: T;
  readonly hides: unknown;
  /** Whether anything differs that the computation had read. */
  readonly sourcesChanged: () => boolean;
}

class Linked<T> extends WritableValue<T> {
  readonly #source: Readable<T>;
  readonly #override = new Signal<Override<T> | undefined>(undefined, {
    subject: "linked",
    key: "override",
  });
  readonly #result: Readable<T> = new Computed(() => this.#resolve(), { subject: "linked" });

  constructor(compute: () => T) {
    super();
    compareBy(this, this.get);
    this.#source = computed(compute);
  }

  get [Symbol.toStringTag](): string {
    return "Linked";
  }

  get(): T {
    return this.#result.get();
  }

  set(value: T): void {
    batch(() => {
      const hides = untracked(() => this.#follow());
      this.#override.set({ value, hides, sourcesChanged: rememberReads(this.#source) });
    });
  }

  /** The computation's outcome. An override that hid another outcome is dropped. */
  #follow(): unknown {
    const outcome = outcomeOf(this.#source);
    const last = this.#override.peek();
    if (last === undefined || Object.is(last.hides, outcome)) return outcome;
    // After a rollback the computation runs again, and may build a new object from the same sources.
    if (last.sourcesChanged()) this.#dropOverride();
    return outcome;
  }

  /** By a write, so that it stays gone if the old result returns, and a rollback restores it. */
  #dropOverride(): void {
    unrecorded(() => this.#override.set(undefined));
  }

  #resolve(): T {
    this.#follow();
    const override = this.#override.get();
    return override === undefined ? this.#source.get() : override.value;
  }
}

/**
 * A value that follows a computation, but can be overwritten. It follows again when the
 * computation's result next changes. A change that is reversed before anything reads it does not
 * count. Like a computed it is lazy, and needs no stopping.
 *
 * @param compute Works out the value to follow. Whatever it reads becomes a dependency.
 * @example
 * ```ts
 * const selected = linked(() => options.get()[0]);
 * ```
 */
export function linked<T>(compute: () => T): Writable<T> {
  requireFunction("linked", "compute", compute);
  return new Linked(compute);
}
