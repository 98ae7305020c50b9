/** The options of a call that may have to wait. */
export interface WaitOptions {
  /** Gives up the wait. The call then rejects with the signal's reason, and moves no item. */
  signal?: AbortSignal;
}
