import { label } from "@tendril/core/internal";
import { readRuleOptions } from "../rules.js";
import type { PropertyOptions } from "../types.js";

/** The rules of a {@link field}: those of a property, without `initial`, which instances would share. */
export interface FieldOptions<T> extends Omit<PropertyOptions<T>, "initial"> {
  /** Leaves the field out of {@link snapshot} and `toJSON`. */
  transient?: boolean;
}

// It is typed as a function, which nobody can call, because TypeScript checks a call that returns one
// after the arguments that follow. A field that is declared again thus learns its type from the base.
/** The declaration of a field of type `T`, to give to {@link model}. */
export type Field<T> = (this: never, declaration: never) => T;

/** What `field` returns. It holds the options that were given, and no others. */
export class Declaration {
  constructor(readonly options: FieldOptions<unknown>) {}
}

/**
 * Declares a field of a {@link model}. Each instance has its own value, and calls `default` for itself.
 *
 * @param options The field's default and rules, and whether snapshots leave it out.
 * @example
 * ```ts
 * class Task extends model({ title: field<string>(), done: field({ default: () => false }) }) {}
 * ```
 */
export function field<T>(
  options?: Omit<FieldOptions<T>, "validate"> & {
    validate?: (value: T) => boolean | string | undefined;
  },
): Field<T>;
/**
 * Declares a field that a Standard Schema validates. Its type is the schema's output.
 *
 * @param options The schema as `validate`, and the field's other options.
 */
export function field<T = never>(
  options?: Pick<FieldOptions<T>, "validate"> & NoInfer<Omit<FieldOptions<T>, "validate">>,
): Field<T>;
export function field(options?: FieldOptions<unknown>): unknown {
  const checked = readRuleOptions("field", options);
  if ("initial" in checked) {
    throw new TypeError(
      `${label("field", checked.name)}: instances would share an initial value. Use default`,
    );
  }
  return new Declaration(checked);
}
