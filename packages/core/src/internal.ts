// How the other Tendril packages reach the graph. It is not a public promise: see docs/architecture.md.
export { type Abortable, type AbortSignal, follow, readSignal, unfollow } from "./abort.js";
export { Alarm, LONGEST_DELAY } from "./alarm.js";
export {
  describe,
  isThenable,
  label,
  mustBe,
  type NumberRule,
  POSITIVE,
  POSITIVE_OR_INFINITY,
  readNumber,
  readOptions,
  requireFunction,
} from "./arguments.js";
export { type AsyncContext, captureContext } from "./async-context.js";
export {
  compareDescending,
  isMissing,
  isTemporal,
  kindOf,
  naturalOrder,
  requireComparable,
} from "./compare.js";
export { Computed, type Failure } from "./computed.js";
export { Collection, compareBy } from "./contents.js";
export { Derivation } from "./derivation.js";
export { combine, currentBoundary, isStackOverflow, lastingError, report } from "./errors.js";
export {
  currentOwner,
  isDetached,
  isInsideReader,
  isTracking,
  runUnder,
  swapReader,
} from "./graph/context.js";
export { noteWrite } from "./graph/marking.js";
export type { Boundary, Owner } from "./graph/nodes.js";
export { rememberReads } from "./graph/reads.js";
export { Inspectable } from "./inspectable.js";
export { OwedCalls } from "./owed-calls.js";
export { own } from "./ownership.js";
export { Probe, type Question } from "./probe.js";
export { enqueue, flush, flushAfter, flushQuietly, hold, type Job } from "./scheduler.js";
export { Signal } from "./signal.js";
export { dispose, endOnDispose, toStop } from "./stop.js";
export { currentSite, type Site, Tracker } from "./tracker.js";
export type { Explained, Maker, Topic, Traits } from "./traits.js";
export { signalPlaces } from "./undo/signal-places.js";
export {
  inTransaction,
  onTransactionEnd,
  onUndo,
  openSteps,
  type Places,
  recorder,
  unrecorded,
  withSavepoint,
} from "./undo-log.js";
export { isReadable, ReadableValue, WritableValue } from "./value.js";
