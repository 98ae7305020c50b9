import {
  type Derivation,
  type Explained,
  type Failure,
  lastingError,
  type Maker,
  Probe,
  type Question,
  type Topic,
} from "@tendril/core/internal";

export function isSameFailure(a: Failure | undefined, b: Failure | undefined): boolean {
  return a && b ? Object.is(a.error, b.error) : a === b;
}

/** What the tables of a view know of it. They outlive it, and must not hold it once it has stopped. */
export class Supply implements Question, Explained {
  /** What reading any of the tables throws. */
  failure: Failure | undefined = undefined;
  private probe: Probe | undefined = undefined;
  /** Always the same error. A new one would be news to each view in the cycle, again and again. */
  private cycle: Error | undefined = undefined;

  constructor(
    public view: (Derivation & Maker) | undefined,
    readonly subject: string,
  ) {}

  get topic(): Topic {
    return this.view?.output ?? this;
  }

  /** Brings the tables up to date, or throws why they cannot be read. */
  catchUp(): void {
    if (this.view?.pull() === false) {
      this.cycle ??= lastingError(
        `${this.subject}: cycle: its callback depends on the view itself`,
      );
      throw this.cycle;
    }
    if (this.failure) {
      this.probe ??= new Probe(this);
      this.probe.track(this.failure);
      throw this.failure.error;
    }
  }

  /** Notes that a refresh has ended differently. The caller tells the tables' watchers. */
  setFailure(failure: Failure | undefined): void {
    this.failure = failure;
    this.probe?.notify();
  }

  answerNow(): Failure | undefined {
    this.view?.pull();
    return this.failure;
  }

  hasChanged(seen: unknown): boolean {
    return seen !== this.answerNow();
  }
}
