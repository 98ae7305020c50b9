export { type OptimisticView, optimistic } from "./editing/optimistic.js";
export { byFields } from "./keys/by-fields.js";
export { byIdentity } from "./keys/by-identity.js";
export { byValue, hashOf } from "./keys/by-value.js";
export { ignoreCase } from "./keys/ignore-case.js";
export type { KeyStrategy } from "./keys/keying.js";
export { aggregate } from "./operators/aggregate.js";
export { type BetweenOptions, between } from "./operators/between.js";
export { type FailedRow, failedRows } from "./operators/failed-rows.js";
export { filter } from "./operators/filter.js";
export { flatMap } from "./operators/flat-map.js";
export { flatten } from "./operators/flatten.js";
export { groupBy } from "./operators/group-by.js";
export { indexBy } from "./operators/index-by.js";
export { except, intersect } from "./operators/intersect.js";
export { join, leftJoin } from "./operators/join.js";
export { type MapValuesOptions, mapValues } from "./operators/map-values.js";
export { type LiveSortOptions, type SortOptions, sortBy } from "./operators/sort-by.js";
export { type Summary, summarize } from "./operators/summarize.js";
export { type TakeOptions, take } from "./operators/take.js";
export { union } from "./operators/union.js";
export { count } from "./reducers/count.js";
export { max, min } from "./reducers/min-max.js";
export type { Accumulator, Reducer, Reducers } from "./reducers/reducer.js";
export { mean, sum } from "./reducers/sum.js";
export type { EvictionReason } from "./tables/cache-keeper.js";
export {
  type CacheEntryOptions,
  type CacheLoadContext,
  CacheTable,
  type CacheTableOptions,
} from "./tables/cache-table.js";
export { HashSet, type HashSetOptions } from "./tables/hash-set.js";
export { HashTable, type HashTableOptions } from "./tables/hash-table.js";
export type { ReadonlyTable } from "./tables/readonly-table.js";
export type { SetLike } from "./tables/set-like.js";
export type { SortedView } from "./tables/sorted-view.js";
export { type Token, type TypedKey, TypedMap, token } from "./tables/typed-map.js";
export type { KeyedViewOptions, View, ViewOptions } from "./tables/view.js";
export type { Change } from "./tracking/change.js";
