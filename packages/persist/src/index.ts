export type { StoredData } from "./migration.js";
export { type Persistence, type PersistOptions, persist } from "./persist.js";
export type { EncodedTable, Source } from "./sources/source.js";
export type { Store } from "./stores/store.js";
