import { Alarm, LONGEST_DELAY } from "./alarm.js";
import { flushQuietly, hold } from "./scheduler.js";

/** Something that ends when it has been left alone for long enough. */
export interface Expiring {
  /** How long that is, in milliseconds. */
  readonly keepFor: number;
  /** Called in a batch. It must not throw. */
  expire(): void;
}

interface Timer {
  /** When it was set and when it fires, by {@link now}. */
  readonly start: number;
  readonly end: number;
  /** When it was set, by `Date.now`. */
  readonly date: number;
  /** Fake timers replace `setTimeout`, and one that was set by another may never fire. */
  readonly setBy: unknown;
}

/** A line for each `keepFor`, with each one's deadline. Joining at the back keeps a line in order. */
const lines = /* @__PURE__ */ new Map<number, Map<Expiring, number>>();
const alarm = /* @__PURE__ */ new Alarm(() => fire(), "weak");
let timer: Timer | undefined;
let timeWithoutTimer = 0;

/** Time as the timer sees it. A clock only fills in between, since fake timers may leave it running. */
function now(): number {
  if (timer === undefined) return timeWithoutTimer;
  return Math.min(timer.start + Math.max(Date.now() - timer.date, 0), timer.end);
}

function clearTimer(): void {
  timeWithoutTimer = now();
  alarm.set(Infinity);
  timer = undefined;
}

function fireBy(deadline: number): void {
  if (timer?.setBy === setTimeout && timer.end <= deadline) return;
  const earliest = Math.min(deadline, timer?.end ?? deadline);
  clearTimer();
  const start = now();
  const end = Math.min(earliest, start + LONGEST_DELAY);
  alarm.set(performance.now() + end - start);
  timer = { start, end, date: Date.now(), setBy: setTimeout };
}

function fire(): void {
  const time = timer?.end ?? timeWithoutTimer;
  timer = undefined;
  timeWithoutTimer = time;
  const due: Expiring[] = [];
  for (const line of lines.values()) {
    for (const [item, deadline] of line) {
      if (deadline > time) {
        fireBy(deadline);
        break;
      }
      due.push(item);
    }
  }
  hold(() => {
    for (const item of due) {
      // The end of an earlier one runs the user's cleanups, which may have a use for this one.
      if ((lines.get(item.keepFor)?.get(item) ?? Infinity) > time) continue;
      cancelExpiry(item);
      item.expire();
    }
  }, undefined);
  flushQuietly();
}

/** Makes `item` expire `keepFor` from now, in place of any earlier time. All share one timer. */
export function scheduleExpiry(item: Expiring): void {
  const { keepFor } = item;
  if (keepFor === Infinity) return;
  const deadline = now() + keepFor;
  const line = lines.get(keepFor) ?? new Map<Expiring, number>();
  line.delete(item);
  lines.set(keepFor, line.set(item, deadline));
  fireBy(deadline);
}

/** Takes back {@link scheduleExpiry}. The last one to leave takes the timer with it. */
export function cancelExpiry(item: Expiring): void {
  const line = lines.get(item.keepFor);
  if (!line?.delete(item) || line.size > 0) return;
  lines.delete(item.keepFor);
  if (lines.size === 0) clearTimer();
}
