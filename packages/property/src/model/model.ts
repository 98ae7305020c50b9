import { describe, mustBe } from "@tendril/core/internal";
import { requireRecord } from "../arguments.js";
import { Declaration, type Field } from "./field.js";
import { fieldAccessors, Instance } from "./instance.js";
import { declarationsOf, declareFields } from "./layout.js";
import type { FieldName, FieldValues, Model, ModelClass, ModelSubclass } from "./types.js";

/**
 * Makes a class whose fields are properties, read and written with plain syntax. Extend it to add
 * methods. A reader of one field wakes only when that field changes.
 *
 * @param fields Each field's declaration, made by {@link field}, under its name.
 * @throws TypeError if a field's name is that of a member which every model has, such as `toJSON`.
 * @example
 * ```ts
 * class Account extends model({ owner: field<string>(), balance: field({ default: () => 0 }) }) {}
 *
 * const account = new Account({ owner: "A" });
 * account.balance += 10;
 * ```
 */
export function model<Fields extends Record<string, Field<unknown>>>(
  fields: Fields,
): ModelClass<FieldValues<Fields>>;
/**
 * Makes a subclass of a model, with more fields or with other rules. A field that is declared again
 * keeps its type, and the options that it leaves out.
 *
 * @param fields The fields to add or to declare again.
 * @param base The model class to inherit from.
 * @throws TypeError if a new field would hide a method or an accessor of `base`.
 * @example
 * ```ts
 * class Savings extends model({ balance: field({ default: () => 100 }) }, Account) {}
 * ```
 */
export function model<Fields, Base extends abstract new (...args: never) => Model>(
  fields: {
    [Name in keyof Fields]: Name extends FieldName<InstanceType<Base>>
      ? Field<InstanceType<Base>[Name]>
      : Fields[Name] extends Field<unknown>
        ? Fields[Name]
        : Field<unknown>;
  },
  base: Base,
): ModelSubclass<FieldValues<Omit<Fields, FieldName<InstanceType<Base>>>>, Base>;
export function model(fields: Record<string, unknown>, base: unknown = Instance): unknown {
  requireRecord("model", "fields", fields);
  const inherited = typeof base === "function" ? declarationsOf(base) : undefined;
  if (inherited === undefined && base !== Instance) {
    throw new TypeError(mustBe("model", "base", "a model class", base));
  }
  const target = subclassOf(base as typeof Instance);
  const declarations = new Map(inherited);
  for (const [name, declaration] of Object.entries(fields)) {
    if (!(declaration instanceof Declaration)) {
      throw new TypeError(mustBe("model", name, "made by field()", declaration));
    }
    if (!declarations.has(name)) {
      if (name in target.prototype) {
        throw new TypeError(`model: a field cannot be named ${describe(name)}: that member exists`);
      }
      Object.defineProperty(target.prototype, name, fieldAccessors(declarations.size));
    }
    declarations.set(name, { ...declarations.get(name), ...declaration.options });
  }
  Object.defineProperty(target.prototype, Symbol.for("@jest/serializableProperties"), {
    get: keysForJest,
  });
  declareFields(target, declarations);
  return target;
}

/** A class that is returned at once gets no name, so none of ours shows in a message. */
function subclassOf(base: typeof Instance): typeof Instance {
  return class extends base {};
}

/** To show a difference, Jest would call every inherited getter, and that of an unset field throws. */
function keysForJest(this: object): PropertyKey[] {
  return Object.hasOwn(this, "constructor") ? [] : Reflect.ownKeys(this);
}
