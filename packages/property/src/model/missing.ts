import { storeOf } from "./instance.js";
import type { FieldName, Model } from "./types.js";

/**
 * The names of the fields that have neither a value nor a default, in the order of declaration. Its
 * readers wake only when that list changes.
 *
 * @param model The instance to check.
 */
export function missing<M extends Model>(model: M): FieldName<M>[] {
  const store = storeOf("missing", model);
  const fields = store.layout.fields.filter((field) => store.isMissing(field));
  return fields.map(({ name }) => name as FieldName<M>);
}
