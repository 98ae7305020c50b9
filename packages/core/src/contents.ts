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

function defineGetter(target: object, key: PropertyKey, get: (this: never) => unknown): void {
  Reflect.defineProperty(target, key, { get, enumerable: true, configurable: true });
}

const CONTENTS = /* @__PURE__ */ Symbol("contents");

let lastId = 0;

type Read<T> = (this: T) => unknown;

/** A class for each way of reading, which spares every model a field that would say so. */
const classes = /* @__PURE__ */ new WeakMap<object, new (structure: never) => object>();

/**
 * Defining a getter takes as long as making a whole model, so this puts it off until its tag is read,
 * which a deep comparison does before it lists keys. To a tool that read no tag, no two would be equal.
 */
function contentsClass<T>(read: Read<T>): new (structure: T) => object {
  class Contents {
    value: unknown = ++lastId;
    readonly #structure: T;

    constructor(structure: T) {
      this.#structure = structure;
    }

    get [Symbol.toStringTag](): string {
      // Jest asks its copies too, which have no private fields.
      if (#structure in this) defineGetter(this, "value", read.bind(this.#structure));
      return "Contents";
    }

    /** Jest copies what it is about to print, also the parts that it had no need to compare. */
    get [Symbol.for("@jest/serializableProperties")](): string[] {
      void this[Symbol.toStringTag];
      return Object.keys(this);
    }
  }
  classes.set(read, Contents);
  return Contents;
}

/**
 * Makes deep comparisons judge a structure by a function, which all of its kind must share.
 * `Object.keys` stays as it is.
 */
export function compareBy<T extends object>(structure: T, read: Read<T>): void {
  const Contents = classes.get(read) ?? contentsClass(read);
  (structure as { [CONTENTS]?: object })[CONTENTS] ??= new Contents(structure as never);
}
