import { escapeName, NO_PROTOTYPE } from "./field-names.js";
import { namesTypedArray } from "./typed-arrays.js";

const DEEPEST = 100;

/** A field's name, an index, or the call that leads into a `Map` or a `Set`. */
type Step = string | number | { call: string };

/**
 * One pass over a key or a value, which refuses whatever would not come back as it went in. It makes
 * a copy, so that each getter is read once and no object is met twice.
 */
export class Walk {
  /** Whether JSON alone can hold all that was copied. */
  isJson = true;
  readonly #ancestors: object[] = [];
  readonly #path: Step[] = [];

  /** @param root - What an error's path starts with. */
  constructor(private readonly root: string) {}

  copy(value: unknown): unknown {
    switch (typeof value) {
      case "string":
      case "boolean":
        return value;
      case "number":
        if (!Number.isFinite(value) || Object.is(value, -0)) this.isJson = false;
        return value;
      case "undefined":
      case "bigint":
        this.isJson = false;
        return value;
      case "object":
        return value === null ? null : this.#copyObject(value);
      default:
        throw this.#refusal(`is a ${typeof value}`);
    }
  }

  #copyObject(value: object): unknown {
    const kind = builtInClassOf(value);
    if (kind !== "Object" && kind !== "Array") this.isJson = false;
    if (kind !== undefined && namesTypedArray(kind)) return value;
    if (kind === "Date") return this.#copyDate(value as Date);

    if (this.#ancestors.includes(value)) throw this.#refusal("is part of a cycle");
    if (this.#ancestors.length === DEEPEST) throw this.#refusal(`is nested past ${DEEPEST}`);
    this.#ancestors.push(value);
    const copy = this.#copyContainer(value, kind);
    this.#ancestors.pop();
    // Last, since for a class instance the class is the better reason.
    this.#refuseSymbols(value);
    return copy;
  }

  #copyContainer(value: object, kind: string | undefined): unknown {
    switch (kind) {
      case "Object":
        return this.#copyRecord(value as Record<string, unknown>);
      case "Array":
        return this.#copyArray(value as unknown[]);
      case "Set":
        this.#refuseFields(value, 0);
        return new Set(this.#copyAt({ call: "values" }, value as Set<unknown>));
      case "Map": {
        this.#refuseFields(value, 0);
        const map = value as Map<unknown, unknown>;
        const keys = this.#copyAt({ call: "keys" }, map.keys());
        const values = this.#copyAt({ call: "values" }, map.values());
        return new Map(keys.map((key, index) => [key, values[index]]));
      }
      default: {
        const name = Object.getPrototypeOf(value).constructor?.name || "a class";
        throw this.#refusal(`is an instance of ${name}`);
      }
    }
  }

  #copyDate(date: Date): Date {
    this.#refuseFields(date, 0);
    this.#refuseSymbols(date);
    if (Number.isNaN(date.getTime())) throw this.#refusal("is an invalid date");
    return new Date(date.getTime());
  }

  #copyRecord(record: Record<string, unknown>): object {
    const copy: Record<string, unknown> = {};
    if (Object.getPrototypeOf(record) === null) {
      copy[NO_PROTOTYPE] = null;
      this.isJson = false;
    }
    for (const name of Object.keys(record)) {
      const escaped = escapeName(name);
      if (escaped !== name) this.isJson = false;
      this.#path.push(name);
      copy[escaped] = this.copy(record[name]);
      this.#path.pop();
    }
    return copy;
  }

  #copyArray(array: unknown[]): unknown[] {
    const copy: unknown[] = [];
    for (let index = 0; index < array.length; index++) {
      this.#path.push(index);
      if (!(index in array)) throw this.#refusal("is a hole in an array");
      copy.push(this.copy(array[index]));
      this.#path.pop();
    }
    this.#refuseFields(array, array.length);
    return copy;
  }

  #copyAt(step: Step, items: Iterable<unknown>): unknown[] {
    this.#path.push(step);
    const copy = this.#copyArray([...items]);
    this.#path.pop();
    return copy;
  }

  /** Refuses a field that was added to an array, a date or a collection. */
  #refuseFields(value: object, indices: number): void {
    const extra = Object.keys(value)[indices];
    if (extra !== undefined) throw this.#refusal(`has an extra field, ${JSON.stringify(extra)}`);
  }

  #refuseSymbols(value: object): void {
    for (const symbol of Object.getOwnPropertySymbols(value)) {
      if (Object.prototype.propertyIsEnumerable.call(value, symbol)) {
        throw this.#refusal(`has a field named by ${String(symbol)}`);
      }
    }
  }

  #refusal(reason: string): TypeError {
    return new TypeError(`${this.root}${this.#path.map(spellStep).join("")} ${reason}`);
  }
}

function spellStep(step: Step): string {
  if (typeof step === "object") return `.${step.call}()`;
  const isName = typeof step === "string" && /^[a-z_$][\w$]*$/i.test(step);
  return isName ? `.${step}` : `[${JSON.stringify(step)}]`;
}

/** The name of the built-in class, from any realm, of which a value is a direct instance. */
function builtInClassOf(value: object): string | undefined {
  const prototype = Object.getPrototypeOf(value);
  if (Array.isArray(value) && prototype === Array.prototype) return "Array";
  if (prototype === Object.prototype || prototype === null) return "Object";
  const maker = prototype.constructor;
  const isBuiltIn =
    maker?.prototype === prototype &&
    /\{\s*\[native code\]\s*\}\s*$/.test(Function.prototype.toString.call(maker));
  return isBuiltIn ? maker.name : undefined;
}
