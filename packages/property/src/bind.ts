import {
  computed,
  effect,
  type Readable,
  type Stop,
  untracked,
  type Writable,
} from "@tendril/core";
import { readOptions, requireFunction } from "@tendril/core/internal";
import { requireWritable } from "./arguments.js";
import { UnsetError } from "./errors.js";
import { outcomeOf } from "./outcome.js";

/** How {@link bind} converts between its two sides. Both functions run untracked. */
export interface BindOptions<A, B> {
  /** Converts a value of the first side for the second. */
  to: (value: A) => B;
  /** Converts a value of the second side for the first. */
  from: (value: B) => A;
}

/** Wraps an object anew each time that its holder announces it, since it may have changed in place. */
class Announced<T> {
  constructor(readonly value: T) {}
}

/** One end of a binding. */
class Side<T> {
  readonly #target: Writable<T>;
  readonly #reading: Readable<T | Announced<T>>;
  #seen: unknown = this;

  constructor(target: Writable<T>) {
    this.#target = target;
    this.#reading = computed(() => {
      const value = target.get();
      return typeof value === "object" && value !== null ? new Announced(value) : value;
    });
  }

  /** Whether it has something new for the other side since this was last asked. It subscribes. */
  takeChange(): boolean {
    const before = this.#seen;
    this.#seen = outcomeOf(this.#reading);
    return !Object.is(before, this.#seen) && !(this.#seen instanceof UnsetError);
  }

  copyTo<U>(other: Side<U>, convert: (value: T) => U): void {
    const reading = this.#reading.get();
    try {
      other.#target.set(convert(reading instanceof Announced ? reading.value : reading));
    } finally {
      // Whatever the other side made of this write is not a change to send back.
      other.takeChange();
    }
  }
}

/**
 * Keeps two `Writable`s of one type in step, starting from `a`. The side that was written is never
 * written back. If both change in one batch, `a` wins. A side that is unset sends nothing.
 *
 * If a side refuses a value it keeps its own, and the error goes where an effect's does.
 *
 * @param a The side whose value both start with.
 * @param b The other side.
 * @returns A function that ends the binding. It also ends with its owner.
 */
export function bind<T>(a: Writable<T>, b: Writable<NoInfer<T>>): Stop;
/**
 * Keeps two `Writable`s in step through a pair of conversions, by the same rules.
 *
 * @param a The side whose value both start with.
 * @param b The other side.
 * @param options `to` converts from `a` to `b`, and `from` converts back.
 * @example
 * ```ts
 * bind(amount, text, { to: String, from: Number });
 * ```
 */
export function bind<A, B>(
  a: Writable<A>,
  b: Writable<B>,
  options: NoInfer<BindOptions<A, B>>,
): Stop;
export function bind<T>(a: Writable<T>, b: Writable<T>, options?: BindOptions<T, T>): Stop {
  requireWritable("bind", "a", a);
  requireWritable("bind", "b", b);
  const same = (value: T): T => value;
  const { to, from } = options === undefined ? { to: same, from: same } : readConversions(options);
  const first = new Side(a);
  const second = new Side(b);
  // What `b` holds at the start is not a change.
  untracked(() => second.takeChange());
  return effect(() => {
    const firstChanged = first.takeChange();
    const secondChanged = second.takeChange();
    if (firstChanged) untracked(() => first.copyTo(second, to));
    else if (secondChanged) untracked(() => second.copyTo(first, from));
  });
}

function readConversions<T>(options: BindOptions<T, T>): BindOptions<T, T> {
  const { to, from } = readOptions("bind", options);
  requireFunction("bind", "to", to);
  requireFunction("bind", "from", from);
  return options;
}
