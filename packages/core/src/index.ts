export { compare } from "./compare.js";
export { computed } from "./computed.js";
export { effect } from "./effect.js";
export { detached, untracked } from "./graph/context.js";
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
