export { type Accessor, type AccessorOptions, accessor } from "./accessor.js";
export { type BindOptions, bind } from "./bind.js";
export { type BitFields, type BitLayout, bits } from "./bits.js";
export { UnsetError, ValidationError, type ValidationIssue } from "./errors.js";
export { type CheckedPath, lens, type ValueAt } from "./lens.js";
export { linked } from "./linked.js";
export { assign } from "./model/assign.js";
export { type Field, type FieldOptions, field } from "./model/field.js";
export { missing } from "./model/missing.js";
export { model } from "./model/model.js";
export { propertyOf } from "./model/property-of.js";
export { snapshot } from "./model/snapshot.js";
export type {
  FieldName,
  FieldValues,
  Model,
  ModelClass,
  ModelData,
  ModelSubclass,
  Snapshot,
} from "./model/types.js";
export { property } from "./property.js";
export { type LoadContext, type Resource, resource } from "./resource.js";
export type { StandardSchemaV1 } from "./standard-schema.js";
export type { Property, PropertyOptions } from "./types.js";
