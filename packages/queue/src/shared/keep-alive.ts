// `Atomics.waitAsync` does not keep a process alive, but a port that has a listener does. So would
// an interval, but a test's fake clock would run that for ever.

type Port = MessagePort & { ref?(): void; unref?(): void };

/** Made at the first wait and kept, since a thread may begin and end a wait for every item. */
let channel: { readonly port1: Port } | undefined;
const holders = /* @__PURE__ */ new Set<object>();

const ignore = (): void => {};

/** Keeps this thread running until `holder` calls {@link allowExit}. */
export function keepAlive(holder: object): void {
  // A simulated DOM may have none. Its test runner then keeps the process alive.
  if (holders.size === 0 && typeof MessageChannel === "function") {
    channel ??= new MessageChannel();
    channel.port1.onmessage = ignore;
    channel.port1.ref?.();
  }
  holders.add(holder);
}

export function allowExit(holder: object): void {
  if (!holders.delete(holder) || holders.size > 0 || channel === undefined) return;
  channel.port1.onmessage = null;
  channel.port1.unref?.();
}
