import { label } from "@tendril/core/internal";
import { Cell } from "./cell.js";
import { Rules, readRuleOptions, UNSET } from "./rules.js";
import type { StandardSchemaV1 } from "./standard-schema.js";
import type { Property, PropertyOptions } from "./types.js";

/**
 * A value that a Standard Schema validates. Its type is the schema's output.
 *
 * @throws {@link ValidationError} if `initial` is refused.
 * @example
 * ```ts
 * const email = property({ name: "email", validate: z.email() });
 * ```
 */
export function property<T>(
  options: { validate: StandardSchemaV1<unknown, T> } & NoInfer<
    Omit<PropertyOptions<T>, "validate">
  >,
): Property<T>;
/**
 * A value with rules: it can be unset, have a default, refuse bad values or take only one write.
 * Its readers wake when what they read has changed, and never for a write that was refused.
 *
 * @throws {@link ValidationError} if `initial` is refused.
 * @example
 * ```ts
 * const volume = property({ default: () => 5, validate: (level) => level <= 11 || "is too loud" });
 * ```
 */
export function property<T>(
  options?: PropertyOptions<T> & { validate?: { "~standard"?: undefined; call: unknown } },
): Property<T>;
/** A value whose rules were written apart from the call, as a {@link PropertyOptions}. */
export function property<T>(options?: NoInfer<PropertyOptions<T>>): Property<T>;
export function property<T>(options?: PropertyOptions<T>): Property<T> {
  const checked = readRuleOptions("property", options);
  const rules = new Rules(label("property", checked.name), [], checked);
  return new Cell(rules, "initial" in checked ? rules.accept(checked.initial as T) : UNSET);
}
