import { transaction } from "@tendril/core";
import { storeOf, writeData } from "./instance.js";
import type { Model, ModelData } from "./types.js";

/**
 * Writes several fields of a model, all or nothing, and runs effects once. Fields that `patch` leaves
 * out keep their values.
 *
 * @param model The instance to write to.
 * @param patch The new values by field name, or another model to take them from.
 * @throws {@link ValidationError} that lists every bad or unknown field. Nothing has changed.
 */
export function assign<Values>(
  model: Model<Values>,
  patch: NoInfer<ModelData<Model<Values>>>,
): void {
  const store = storeOf("assign", model);
  transaction(() => writeData(store, patch, false));
}
