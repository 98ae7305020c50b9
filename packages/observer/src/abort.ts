/**
 * The one listener that a signal is given, however many subscriptions it governs. Node's signals
 * take linear time to add or remove a listener, and warn of a leak at the eleventh.
 */
class AbortWatch {
  readonly stops = new Set<() => void>();

  constructor(private readonly signal: AbortSignal) {}

  handleEvent(): void {
    // Anyone can dispatch an "abort" event at a signal that has not aborted.
    if (this.signal.aborted) for (const stop of this.stops) stop();
  }
}

const watches = /* @__PURE__ */ new WeakMap<AbortSignal, AbortWatch>();

/**
 * Calls `stop` when the signal aborts.
 *
 * @returns A function that cancels this, and that `stop` must call.
 */
export function onAbort(signal: AbortSignal, stop: () => void): () => void {
  const watch = watches.get(signal) ?? new AbortWatch(signal);
  if (watch.stops.size === 0) {
    signal.addEventListener("abort", watch);
    watches.set(signal, watch);
  }
  watch.stops.add(stop);
  return () => {
    watch.stops.delete(stop);
    if (watch.stops.size > 0) return;
    watches.delete(signal);
    signal.removeEventListener("abort", watch);
  };
}
