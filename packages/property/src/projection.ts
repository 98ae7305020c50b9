import { type Readable, untracked, type Writable } from "@tendril/core";
import { Computed, compareBy, isTracking, WritableValue } from "@tendril/core/internal";
import { canBeCached, markUncached } from "./uncached.js";

/** A `Writable` of one part of another's value: what lenses and bit fields share. */
export abstract class Projection<Whole, Part> extends WritableValue<Part> {
  readonly #source: Writable<Whole>;
  readonly #cached: Readable<unknown> | undefined;

  constructor(source: Writable<Whole>) {
    super();
    compareBy(this, this.get);
    this.#source = source;
    if (canBeCached(source)) this.#cached = this.#watch();
    else markUncached(this);
  }

  /** What readers depend on. They wake when it is no longer the same by `Object.is`. */
  protected abstract select(whole: Whole): unknown;

  /** The part, from what `select` gave. */
  protected abstract expand(selection: unknown): Part;

  /** The whole with another part. It leaves `whole` as it is. */
  protected abstract replace(whole: Whole, part: Part): Whole;

  get(): Part {
    if (!isTracking()) return this.expand(this.select(this.#source.get()));
    // A new computed asks the backend now, and still shields its reader from the other parts.
    return this.expand((this.#cached ?? this.#watch()).get());
  }

  set(part: Part): void {
    this.#modify((whole) => this.replace(whole, part));
  }

  #watch(): Readable<unknown> {
    return new Computed(() => this.select(this.#source.get()), {
      subject: this[Symbol.toStringTag].toLowerCase(),
    });
  }

  /** Changes the source with one read and one write of the backend, however many parts lie between. */
  #modify(change: (whole: Whole) => Whole): void {
    const source = this.#source;
    if (source instanceof Projection) {
      source.#modify((outer) => source.replace(outer, change(source.expand(source.select(outer)))));
    } else {
      source.set(untracked(() => change(source.get())));
    }
  }
}
