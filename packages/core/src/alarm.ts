import { sharedContext } from "./async-context.js";

/** The longest delay that `setTimeout` takes. It fires at once for a longer one. */
export const LONGEST_DELAY = 2_147_483_647;

/**
 * One timer for a structure that has something to do at a time of `performance.now()`.
 *
 * It may ring early: timers round, and cannot wait beyond {@link LONGEST_DELAY}. So `ring` does what
 * the clock says is due, and sets the alarm again.
 */
export class Alarm {
  /** When it is to ring, or `Infinity` while it has no timer. */
  time = Infinity;
  private timer: ReturnType<typeof setTimeout> | undefined = undefined;

  /** A `"weak"` alarm keeps neither the process nor what `ring` refers to alive. */
  constructor(
    private readonly ring: () => void,
    private readonly hold: "strong" | "weak",
  ) {}

  /** Replaces the time. `Infinity` turns it off. */
  set(time: number): void {
    if (time === this.time) return;
    clearTimeout(this.timer);
    this.time = time;
    this.timer = time === Infinity ? undefined : sharedContext.runInAsyncScope(this.start, this);
  }

  private start(): ReturnType<typeof setTimeout> {
    const isWeak = this.hold === "weak";
    const delay = Math.min(Math.max(Math.ceil(this.time - performance.now()), 0), LONGEST_DELAY);
    const timer = setTimeout(Alarm.ringer(isWeak ? new WeakRef(this) : this), delay);
    if (isWeak) (timer as { unref?(): void }).unref?.();
    return timer;
  }

  // Apart from `start`, so that the function cannot close over the alarm itself.
  private static ringer(target: Alarm | WeakRef<Alarm>): () => void {
    return () => {
      const alarm = target instanceof Alarm ? target : target.deref();
      alarm?.set(Infinity);
      alarm?.ring();
    };
  }
}
