interface Waiter {
  readonly marker: number;
  readonly resolve: () => void;
  readonly reject: (reason: unknown) => void;
}

/** The calls of `caughtUp` that have not ended. Each waits for a marker, and markers count up. */
export class Waiters {
  readonly #waiting = new Set<Waiter>();
  #latest = 0;

  /** The marker that would let them all go, or 0 if nobody waits. */
  get wanted(): number {
    return this.#waiting.size > 0 ? this.#latest : 0;
  }

  /** Waits for a marker that has not been written yet. */
  add(signal: AbortSignal | undefined): Promise<void> {
    let waiter: Waiter;
    const abort = (): void => waiter.reject(signal?.reason);
    return new Promise<void>((resolve, reject) => {
      waiter = { marker: ++this.#latest, resolve, reject };
      this.#waiting.add(waiter);
      signal?.addEventListener("abort", abort);
    }).finally(() => {
      this.#waiting.delete(waiter);
      signal?.removeEventListener("abort", abort);
    });
  }

  resolveUpTo(marker: number): void {
    for (const waiter of this.#waiting) if (waiter.marker <= marker) waiter.resolve();
  }

  rejectAll(reason: unknown): void {
    for (const waiter of this.#waiting) waiter.reject(reason);
  }
}
