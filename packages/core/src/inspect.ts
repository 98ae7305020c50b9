export { graphOf } from "./inspector/graph-of.js";
export { type Cause, type EffectRun, trace } from "./inspector/trace.js";
