export type { ReplicateOptions, TableMapping, WritableTable } from "./options.js";
export { type Replica, replicate } from "./replica.js";
