// What is exported here also runs in a browser. Reading the data needs Node: see data.ts.
export { liveBoard } from "./query.js";
export { recomputeBoard } from "./recompute.js";
export type { Airport, BoardLine, Flight } from "./records.js";
export { isRecent, replay, WINDOW_DAYS } from "./replay.js";
