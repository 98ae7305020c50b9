import { label } from "@tendril/core/internal";
import { asProperty, Cell } from "./cell.js";
import { Rules, readRuleOptions, UNSET } from "./rules.js";
import type { Property, PropertyOptions } from "./types.js";

/**
 * A value with rules: it can be unset, have a default, refuse bad values or take only one write.
 * Its readers wake when what they read has changed, and never for a write that was refused.
 *
 * @param options The first value, the default, and the rules for writes.
 * @throws {@link ValidationError} if `initial` is refused.
 * @example
 * ```ts
 * const volume = property({ default: () => 5, validate: (level) => level <= 11 || "is too loud" });
 * ```
 */
export function property<T>(
  options?: Omit<PropertyOptions<T>, "validate"> & {
    validate?: (value: T) => boolean | string | undefined;
  },
): Property<T>;
/**
 * A property that a Standard Schema validates. Its type is the schema's output.
 *
 * @param options The schema as `validate`, and the property's other options.
 * @throws {@link ValidationError} if `initial` is refused.
 * @example
 * ```ts
 * const email = property({ name: "email", validate: z.email() });
 * ```
 */
export function property<T = never>(
  options?: Pick<PropertyOptions<T>, "validate"> & NoInfer<Omit<PropertyOptions<T>, "validate">>,
): Property<T>;
export function property<T>(options?: PropertyOptions<T>): Property<T> {
  const checked = readRuleOptions("property", options);
  const rules = new Rules(label("property", checked.name), [], checked);
  const initial = "initial" in checked ? rules.accept(checked.initial as T) : UNSET;
  return asProperty(new Cell(rules, initial));
}
