export type { Cause, EffectRun } from "./inspector/effect-run.js";
export { graphOf } from "./inspector/graph-of.js";
export { trace } from "./inspector/trace.js";
