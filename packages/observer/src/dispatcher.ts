import type { Stop } from "@tendril/core";
import { compareBy, Inspectable, mustBe, own, requireFunction } from "@tendril/core/internal";

/** A class, which may be abstract or have a private constructor. Also `BigInt` and `Symbol`. */
export type Class = { readonly name: string; readonly prototype: unknown };

/** What a class matches in a dispatch: its instances, or for `Number` and its kin, the primitives. */
export type InstanceOf<C extends Class> = C extends NumberConstructor
  ? number
  : C extends StringConstructor
    ? string
    : C extends BooleanConstructor
      ? boolean
      : C extends BigIntConstructor
        ? bigint
        : C extends SymbolConstructor
          ? symbol
          : C extends abstract new (
                ...args: never
              ) => infer Instance
            ? Instance
            : C["prototype"];

type Handler<Result> = (...values: unknown[]) => Result;

/** Stands in for a prototype: the second of a lone value, and both of the fallback. */
const NONE: object = /* @__PURE__ */ Object.create(null);

/**
 * Chooses one handler by the classes of one or two values. The nearest base class wins, whatever the
 * order of registration, and the first value decides before the second.
 *
 * @example
 * ```ts
 * const collide = new Dispatcher<string>();
 * collide.on([Ship, Asteroid], (ship, asteroid) => "boom");
 * collide.otherwise(() => "nothing");
 * collide.dispatch(new Fighter(), new Asteroid());
 * ```
 */
export class Dispatcher<Result = void> extends Inspectable {
  /** By the prototype of the first class, then that of the second. */
  readonly #handlers = new Map<object, Map<object, Handler<Result>>>();

  /** Makes a dispatcher with no handlers. */
  constructor() {
    super();
    compareBy(this, this.toJSON);
  }

  /**
   * Sets the handler for two values of these classes, or of classes derived from them.
   *
   * @param classes The class of the first value, and that of the second.
   * @param handler Gets the two values. `dispatch` returns its result.
   * @returns A function that removes it. It is also removed when its owner stops.
   * @throws Error if these classes have a handler already, or `TypeError` for a bad argument.
   */
  on<First extends Class, Second extends Class>(
    classes: readonly [First, Second],
    handler: (first: InstanceOf<First>, second: InstanceOf<Second>) => Result,
  ): Stop;
  /**
   * Sets the handler for one value of this class. A pair of values never falls back to it.
   *
   * @param type The class to handle, with the classes derived from it.
   * @param handler Gets the value. `dispatch` returns its result.
   */
  on<Only extends Class>(type: Only, handler: (value: InstanceOf<Only>) => Result): Stop;
  on(classes: unknown, handler: unknown): Stop {
    if (!Array.isArray(classes)) return this.#add(prototypeOfClass(classes), NONE, handler);
    if (classes.length !== 2) {
      throw new TypeError(mustBe("Dispatcher", "the length of a pair", "2", classes.length));
    }
    return this.#add(prototypeOfClass(classes[0]), prototypeOfClass(classes[1]), handler);
  }

  /**
   * Sets the handler for the values that no other matches.
   *
   * @param handler Gets the values. `dispatch` returns its result.
   * @returns A function that removes it. It is also removed when its owner stops.
   * @throws Error if there is one already.
   */
  otherwise(handler: (...values: unknown[]) => Result): Stop {
    return this.#add(NONE, NONE, handler);
  }

  /**
   * Calls the handler that fits best, as a plain function: what it reads subscribes the caller, and
   * what it throws goes to the caller. The cost depends on how many base classes the values have,
   * not on the number of handlers.
   *
   * @param values One value or two. Their classes choose the handler, which then gets them.
   * @returns What the handler returns.
   * @throws TypeError that names the classes, if nothing matches and there is no {@link otherwise}.
   */
  dispatch(...values: [value: unknown] | [first: unknown, second: unknown]): Result {
    if (values.length !== 1 && values.length !== 2) {
      const count = (values as unknown[]).length;
      throw new TypeError(mustBe("Dispatcher", "the number of values", "1 or 2", count));
    }
    const second = values.length === 1 ? NONE : prototypeOf(values[1]);
    const handler =
      this.#nearest(prototypeOf(values[0]), second) ?? this.#handlers.get(NONE)?.get(NONE);
    if (handler !== undefined) return handler(...values);
    throw new TypeError(`Dispatcher: no handler for ${values.map(classNameOf).join(" and ")}`);
  }

  /** What `JSON.stringify` and `console.log` show: the classes of each handler. */
  toJSON(): string[] {
    return [...this.#handlers].flatMap(([first, bySecond]) =>
      Array.from(bySecond.keys(), (second) => describeKey(first, second)),
    );
  }

  /** The name that it is printed with. */
  get [Symbol.toStringTag](): string {
    return "Dispatcher";
  }

  #add(first: object, second: object, handler: unknown): Stop {
    requireFunction("Dispatcher", "handler", handler);
    const bySecond = this.#handlers.get(first) ?? new Map();
    if (bySecond.has(second)) {
      throw new Error(`Dispatcher: there is already a handler for ${describeKey(first, second)}`);
    }
    this.#handlers.set(first, bySecond.set(second, handler));
    return own(() => {
      bySecond.delete(second);
      if (bySecond.size === 0) this.#handlers.delete(first);
    });
  }

  #nearest(first: object | null, second: object | null): Handler<Result> | undefined {
    for (let left = first; left !== null; left = prototypeOf(left)) {
      const bySecond = this.#handlers.get(left);
      if (bySecond === undefined) continue;
      for (let right = second; right !== null; right = prototypeOf(right)) {
        const handler = bySecond.get(right);
        if (handler !== undefined) return handler;
      }
    }
    return undefined;
  }
}

/** The prototype of a value. A primitive has that of its wrapper. */
function prototypeOf(value: unknown): object | null {
  return value === null || value === undefined ? null : Object.getPrototypeOf(value);
}

function prototypeOfClass(type: unknown): object {
  const prototype = typeof type === "function" ? type.prototype : undefined;
  if (Object(prototype) === prototype) return prototype;
  throw new TypeError(mustBe("Dispatcher", "what a handler is for", "a class", type));
}

function nameOf(prototype: object): string {
  const name: unknown = prototype.constructor?.name;
  return typeof name === "string" && name !== "" ? name : "a class with no name";
}

function classNameOf(value: unknown): string {
  if (value === null || value === undefined) return String(value);
  const prototype = prototypeOf(value);
  return prototype === null ? "an object with no class" : nameOf(prototype);
}

function describeKey(first: object, second: object): string {
  if (first === NONE) return "all other values";
  return second === NONE ? nameOf(first) : `${nameOf(first)} and ${nameOf(second)}`;
}
