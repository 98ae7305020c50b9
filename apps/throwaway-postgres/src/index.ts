export { Cluster } from "./cluster.js";
export { findPrograms, HOW_TO_INSTALL } from "./programs.js";
