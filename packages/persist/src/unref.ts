/** Lets the process end while a timer or a channel is open. Browsers have no such method, or need. */
export function unref(handle: unknown): void {
  (handle as { unref?: () => void }).unref?.();
}
