/** Thrown by a full `Queue` whose `overflow` is `"throw"`. The queue is left as it was. */
export class QueueFullError extends Error {
  /** Always `"QueueFullError"`. */
  override readonly name = "QueueFullError";
}

/** The failure of a send to a closed `Channel` or `SharedQueue`, or a receive from a drained one. */
export class ChannelClosedError extends Error {
  /** Always `"ChannelClosedError"`. */
  override readonly name = "ChannelClosedError";
}

/** `cause` is the error that the channel was closed with, if any. */
export function closedError(subject: string, cause?: unknown): ChannelClosedError {
  return new ChannelClosedError(`${subject}: it is closed`, cause === undefined ? {} : { cause });
}

export function timeoutError(subject: string, timeout: number): DOMException {
  return new DOMException(`${subject}: timed out after ${timeout} ms`, "TimeoutError");
}
