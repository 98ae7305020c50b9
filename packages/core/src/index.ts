export { compare } from "./compare.js";
export { computed } from "./computed.js";
export { type EffectOptions, effect } from "./effect.js";
export { detached, untracked } from "./graph/context.js";
export { type OnDemandOptions, onDemand } from "./on-demand.js";
export { onCleanup } from "./ownership.js";
export { batch } from "./scheduler.js";
export { type ScopeOptions, scope } from "./scope.js";
export { signal } from "./signal.js";
export type { Stop } from "./stop.js";
export { transaction } from "./transaction.js";
export {
  type RecordOptions,
  type UndoResult,
  UndoStack,
  type UndoStackOptions,
} from "./undo/undo-stack.js";
export type { Readable, ValueOptions, Writable } from "./value.js";
export { type WhenOptions, when } from "./when.js";
