/**
 * What a `wait` rejects with when its source closes or removes all listeners, or its owner stops,
 * before the event comes.
 */
export class ClosedError extends Error {
  /** Always `"ClosedError"`. */
  override readonly name: string = "ClosedError";
}
