import { describe } from "@tendril/core/internal";
import { asProperty } from "../cell.js";
import type { Property } from "../types.js";
import { storeOf } from "./instance.js";
import type { FieldName, Model } from "./types.js";

/**
 * The {@link Property} behind one field of one instance: to reset it, ask whether it is set, or give
 * it to {@link bind} or {@link lens}. It is the same object at every call.
 *
 * @param model The instance that has the field.
 * @param name The field's name.
 * @throws TypeError if the model has no such field.
 */
export function propertyOf<M extends Model, Name extends FieldName<M>>(
  model: M,
  name: Name,
): Property<M[Name]> {
  const store = storeOf("propertyOf", model);
  const field = store.layout.byName.get(name);
  if (field === undefined) {
    throw new TypeError(`propertyOf: ${store.layout.className} has no field ${describe(name)}`);
  }
  return asProperty(store.cell(field.index)) as Property<M[Name]>;
}
