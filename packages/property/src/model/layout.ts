import { label } from "@tendril/core/internal";
import { Rules, UNSET } from "../rules.js";
import type { FieldOptions } from "./field.js";

/** The options of a class's fields by name, inherited ones first. */
export type Declarations = ReadonlyMap<string, FieldOptions<unknown>>;

/** One field of one class. */
export interface FieldInfo {
  readonly name: string;
  /** Its place in an instance's slots. A subclass keeps the places of the fields that it inherits. */
  readonly index: number;
  readonly rules: Rules<unknown>;
  readonly isTransient: boolean;
  /** Whether a write depends on the one before, or leaves more than a value. */
  readonly needsCell: boolean;
}

/** What the instances of one class share. */
export class Layout {
  readonly fields: readonly FieldInfo[];
  readonly byName: ReadonlyMap<string, FieldInfo>;
  /** The slots of an instance with nothing set. */
  readonly blank: readonly unknown[];

  constructor(
    readonly className: string,
    declarations: Declarations,
  ) {
    this.fields = Array.from(declarations, ([name, options], index) => {
      const rules = new Rules(label(className, options.name), [name], options);
      const needsCell = rules.once || rules.clock !== undefined || rules.equals !== undefined;
      return { name, index, rules, isTransient: options.transient === true, needsCell };
    });
    this.byName = new Map(this.fields.map((info) => [info.name, info]));
    this.blank = this.fields.map(() => UNSET);
  }
}

/** A class, as far as this file needs to know. */
interface Named {
  readonly name: string;
}

const declared = /* @__PURE__ */ new WeakMap<Named, Declarations>();
const layouts = /* @__PURE__ */ new WeakMap<Named, Layout>();

export function declareFields(target: Named, declarations: Declarations): void {
  declared.set(target, declarations);
}

/** The fields of a class, or of its nearest ancestor that has any. */
export function declarationsOf(target: Named): Declarations | undefined {
  for (let next = target; next !== null; next = Object.getPrototypeOf(next)) {
    const declarations = declared.get(next);
    if (declarations !== undefined) return declarations;
  }
  return undefined;
}

/** A layout waits for its first instance, because messages name the user's class, not `model`'s. */
export function layoutOf(target: Named): Layout {
  let layout = layouts.get(target);
  if (layout === undefined) {
    layout = new Layout(target.name || "Model", declarationsOf(target) ?? new Map());
    layouts.set(target, layout);
  }
  return layout;
}
