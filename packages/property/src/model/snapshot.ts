import { snapshotOf } from "./instance.js";
import type { Model, Snapshot } from "./types.js";

/**
 * A model as plain data, which its constructor takes back: the fields that have a value or a default,
 * without the transient ones. Nested models, arrays and plain objects are copied. Other objects, such
 * as dates, are kept as they are. It subscribes to every field that it reads.
 *
 * @param model The instance to copy.
 * @throws TypeError if the data has a cycle.
 */
export function snapshot<M extends Model>(model: M): Snapshot<M> {
  return snapshotOf(model) as Snapshot<M>;
}
