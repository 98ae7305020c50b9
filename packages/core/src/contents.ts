// Test runners and `structuredClone` look only at own enumerable properties. A structure keeps its
// state in private fields, so without one of these, any two would be equal, and a clone empty.
import { Inspectable } from "./inspectable.js";

function items(this: Iterable<unknown>): unknown {
  return [...this];
}

/** The base of tables, sets and queues. Their one enumerable property reads what they hold. */
export abstract class Collection extends Inspectable {
  /** @param read Gives the contents. It is one function for a class, or V8 slows its instances. */
  protected constructor(read: (this: never) => unknown = items) {
    super();
    // A string, since a clone leaves symbols out, and one that no subclass has named a member.
    defineGetter(this, "[[Contents]]", read);
  }
}

function defineGetter(
  target: object,
  key: PropertyKey,
  get: (this: never) => unknown,
  enumerable = true,
): void {
  Reflect.defineProperty(target, key, { get, enumerable, configurable: true });
}

const CONTENTS = /* @__PURE__ */ Symbol("contents");

let lastId = 0;

/**
 * Defining a getter takes as long as making a whole model, so this puts it off until its tag is read,
 * which a deep comparison does before it lists keys. To a tool that read no tag, no two would be equal.
 */
class Contents<T> {
  value: unknown = ++lastId;
  readonly #structure: T;
  readonly #read: (this: T) => unknown;

  constructor(structure: T, read: (this: T) => unknown) {
    this.#structure = structure;
    this.#read = read;
  }

  get [Symbol.toStringTag](): string {
    // Jest asks its copies too, which have no private fields.
    if (#read in this) defineGetter(this, "value", this.#read.bind(this.#structure));
    return "Contents";
  }
}

/** Jest copies what it is about to print, also the parts that it had no need to compare. */
function keysForJest(this: Contents<unknown>): string[] {
  void this[Symbol.toStringTag];
  return Object.keys(this);
}

/** Makes deep comparisons judge a structure by one of its methods. `Object.keys` stays as it is. */
export function compareBy<T extends object>(structure: T, read: (this: T) => unknown): void {
  // Not in the class, where a computed name would keep it in bundles that never use it.
  if (lastId === 0)
    defineGetter(
      Contents.prototype,
      Symbol.for("@jest/serializableProperties"),
      keysForJest,
      false,
    );
  (structure as { [CONTENTS]?: Contents<T> })[CONTENTS] ??= new Contents(structure, read);
}
