import type { Readable } from "@tendril/core";
import { type Failure, isReadable, mustBe, type Site, Tracker } from "@tendril/core/internal";

type Bound = number | Readable<number>;

/** The `offset` and `limit` of a sorted view, which follow their `Readable`s if they have them. */
export class WindowBounds extends Tracker {
  offset = 0;
  limit = 0;
  /** Why the bounds could not be read. The window then stays where it was. */
  failure: Failure | undefined = undefined;
  view: { readonly site: Site; schedule(): void } | undefined = undefined;
  readonly isReactive: boolean;
  private isRead = false;

  constructor(
    private readonly subject: string,
    private readonly givenOffset: Bound,
    private readonly givenLimit: Bound,
  ) {
    super();
    this.isReactive = isReadable(givenOffset) || isReadable(givenLimit);
    if (!isReadable(givenOffset)) this.#read("offset", givenOffset);
    if (!isReadable(givenLimit)) this.#read("limit", givenLimit);
  }

  protected get site(): Site {
    return this.view?.site as Site;
  }

  wake(): void {
    this.view?.schedule();
  }

  update(): void {
    if (!this.isRead || this.isOutdated()) this.#readBoth();
  }

  #readBoth(): void {
    this.isRead = true;
    this.failure = undefined;
    try {
      const read = (offset: Bound, limit: Bound): number[] => [
        this.#read("offset", offset),
        this.#read("limit", limit),
      ];
      [this.offset, this.limit] = this.run(read, this.givenOffset, this.givenLimit);
    } catch (error) {
      this.failure = { error };
    }
  }

  #read(what: "offset" | "limit", bound: Bound): number {
    const value = isReadable(bound) ? bound.get() : bound;
    if (typeof value !== "number") {
      throw new TypeError(mustBe(this.subject, what, "a number, or a Readable of one", value));
    }
    if (value >= 0 && Math.floor(value) === value) return value;
    throw new RangeError(mustBe(this.subject, what, "a whole number, 0 or more", value));
  }
}
