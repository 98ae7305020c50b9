import type { Readable, Stop } from "@tendril/core";
import { isReadable, mustBe } from "@tendril/core/internal";
import type { Table } from "../tracking/table.js";
import { Range, type Span } from "./range.js";

/** A value, or a `Readable` of one. */
export type Setting<T> = T | Readable<T>;

/** A view that has yet to be built. */
export interface Startable<K, V> {
  readonly output: Table<K, V>;
  /** Builds it, in a batch, and puts whatever must be stopped at the front of `stops`. */
  start(stops: Stop[]): void;
}

/**
 * A function that gives a setting's value, once `check` has passed it. A plain value is checked now,
 * so that a bad one fails at the call.
 */
export function settingOf<T, Checked>(
  given: Setting<T>,
  check: (value: T) => Checked,
): () => Checked {
  if (isReadable(given)) return () => check((given as Readable<T>).get());
  const checked = check(given as T);
  return () => checked;
}

/** A function that gives the span of a window's `offset` and `limit`. */
export function spanOf(
  subject: string,
  offset: Setting<number>,
  limit: Setting<number>,
): () => Span {
  const [readOffset, readLimit] = Object.entries({ offset, limit }).map(([what, given]) =>
    settingOf(given, (value) => {
      if (typeof value !== "number")
        throw new TypeError(mustBe(subject, what, "a number, or a Readable of one", value));
      if (value >= 0 && Math.floor(value) === value) return value;
      throw new RangeError(mustBe(subject, what, "a whole number, 0 or more", value));
    }),
  );
  return () => {
    const start = readOffset();
    return [start, start + readLimit()];
  };
}

/** A function that gives how many rows a window needs. A bad span is the window's own error. */
export function endOf(span: () => Span): () => number {
  return () => {
    try {
      const [start, end] = span();
      return start < end ? end : 0;
    } catch {
      return 0;
    }
  };
}

/** A window on a sorted view that exists only to feed it. */
export function windowOn<K, V>(hidden: Startable<K, V>, span: () => Span): Startable<K, V> {
  return asOne(hidden, new Range(hidden.output.subject, hidden.output, false, span));
}

/** A view and the hidden one that feeds it, which start and stop as one. */
export function asOne<K, V>(hidden: Startable<K, V>, shown: Startable<K, V>): Startable<K, V> {
  hidden.output.isHidden = true;
  return {
    output: shown.output,
    start(stops: Stop[]): void {
      hidden.start(stops);
      shown.start(stops);
    },
  };
}
