import type { Field } from "./field.js";

declare const fieldTypes: unique symbol;

/** What every instance of a model has, beside its fields. */
export interface Model<Values = object> {
  /** @hidden */
  readonly [fieldTypes]: Values;
  /** The same as {@link snapshot}. */
  toJSON(): Snapshot<this>;
}

/** The names of a model's fields, inherited ones too. */
export type FieldName<M extends Model> = keyof M[typeof fieldTypes] & keyof M & string;

/** The types of the values in a record of {@link Field}s. */
export type FieldValues<Fields> = {
  -readonly [Name in keyof Fields]: Fields[Name] extends Field<infer T> ? T : never;
};

/** What {@link snapshot} makes of a `T`. A field is optional, since it may be unset or transient. */
export type Snapshot<T> = T extends { readonly [fieldTypes]: infer Values }
  ? { [Name in keyof Values]?: Snapshot<Values[Name]> }
  : T extends readonly unknown[] | Record<string, unknown>
    ? { [Key in keyof T]: Snapshot<T[Key]> }
    : T;

/** What a constructor and {@link assign} take: any of the fields, as values or as snapshots. */
export type ModelData<M> = M extends { readonly [fieldTypes]: infer Values }
  ? { [Name in keyof Values]?: Values[Name] | Snapshot<Values[Name]> }
  : never;

/** A class that {@link model} made. */
export interface ModelClass<Values> {
  /**
   * Makes an instance with the given fields set.
   *
   * @param data The first values by field name, such as a snapshot.
   * @throws {@link ValidationError} that lists every bad or unknown field.
   */
  new (data?: ModelData<Model<Values>>): Model<Values> & Values;
}

/**
 * A class that {@link model} made from another. It has the static members of `Base`, and its
 * constructor too if `Base` wrote one with other parameters.
 */
export type ModelSubclass<Values, Base extends abstract new (...args: never) => Model> = Omit<
  Base,
  "prototype"
> &
  (new (
    ...args: Base extends abstract new (
      ...args: infer Args
    ) => infer Parent
      ? [keyof NonNullable<Args[0]>, Args["length"]] extends [keyof ModelData<Parent>, 0 | 1]
        ? keyof ModelData<Parent> extends keyof NonNullable<Args[0]>
          ? { [Place in keyof Args]: Args[Place] & ModelData<Model<Values>> }
          : Args
        : Args
      : never
  ) => InstanceType<Base> & Model<Values> & Values);
