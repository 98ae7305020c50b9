import { mustBe } from "@tendril/core/internal";
import { type NumberRule, POSITIVE, readNumber } from "../arguments.js";
import { Ring } from "../storage/ring.js";

/** A rate limit: at most `count` tasks start in any span of `per` milliseconds. */
export interface Rate {
  /** How many tasks may start: a positive integer, or `Infinity` for no limit. */
  readonly count: number;
  /** The length of the span, in milliseconds. */
  readonly per: number;
}

const SPAN: NumberRule = {
  expected: "a positive, finite number of milliseconds",
  allows: (value) => value > 0 && value < Infinity,
};

/** This many starts are remembered however old they are, in case `per` is made longer. */
const REMEMBERED_STARTS = 1000;

/** A checked copy of a rate, which its giver can no longer change. */
export function readRate(subject: string, rate: Rate | undefined): Rate | undefined {
  if (rate === undefined) return undefined;
  if (typeof rate !== "object" || rate === null) {
    throw new TypeError(mustBe(subject, "rate", "an object with count and per", rate));
  }
  return Object.freeze({
    count: readNumber(subject, "rate.count", rate.count, POSITIVE),
    per: readNumber(subject, "rate.per", rate.per, SPAN),
  });
}

/** The times at which tasks started, oldest first. */
export class StartLog {
  private readonly times = new Ring<number>();

  /** The earliest time of the next start: when the start `count` before it leaves the window. */
  opensAt({ count, per }: Rate): number {
    const { times } = this;
    return times.size < count ? -Infinity : times.at(times.size - count) + per;
  }

  record({ per }: Rate, now: number): void {
    const { times } = this;
    while (times.size >= REMEMBERED_STARTS && times.at(0) + per <= now) times.shift();
    times.push(now);
  }
}
