import type { Writable } from "@tendril/core";
import { describe, mustBe } from "@tendril/core/internal";
import { isKey, isRecord, requireWritable } from "./arguments.js";
import { formatPath } from "./errors.js";
import { Projection } from "./projection.js";

/** The type that a path leads to. It includes `undefined` if a step on the way may be missing. */
export type ValueAt<T, Path> = Path extends readonly [infer Key, ...infer Rest]
  ? T extends null | undefined
    ? undefined
    : ValueAt<T[Key & keyof T], Rest>
  : T;

/** The path itself if it exists in `T`. Otherwise its first wrong step becomes the keys that fit. */
export type CheckedPath<T, Path> = Path extends readonly [infer Key, ...infer Rest]
  ? [NonNullable<T>] extends [object]
    ? [Key] extends [keyof NonNullable<T>]
      ? readonly [Key, ...CheckedPath<NonNullable<T>[Key], Rest>]
      : readonly [keyof NonNullable<T>, ...PropertyKey[]]
    : readonly [never]
  : readonly [];

type Container = Record<PropertyKey, unknown>;

class Lens extends Projection<unknown, unknown> {
  readonly #path: readonly PropertyKey[];

  constructor(source: Writable<unknown>, path: readonly PropertyKey[]) {
    super(source);
    this.#path = path;
  }

  get [Symbol.toStringTag](): string {
    return "Lens";
  }

  protected select(whole: unknown): unknown {
    return this.#path.reduce(memberOf, whole);
  }

  protected expand(part: unknown): unknown {
    return part;
  }

  protected replace(whole: unknown, part: unknown): unknown {
    const path = this.#path;
    const containers: Container[] = [];
    let value = whole;
    let exists = true;
    for (const key of path) {
      if (!Array.isArray(value) && !isRecord(value))
        throw this.#cannotCopy(value, containers.length);
      containers.push(value as Container);
      exists = key in value;
      value = memberOf(value, key);
    }
    if (exists && Object.is(value, part)) return whole;
    return containers.reduceRight<unknown>((member, container, depth) => {
      const copy = copyOf(container);
      copy[path[depth]] = member;
      return copy;
    }, part);
  }

  #cannotCopy(value: unknown, depth: number): TypeError {
    const place = depth === 0 ? "the source's value" : formatPath(this.#path.slice(0, depth));
    const found = isObject(value) ? Object.prototype.toString.call(value).slice(8, -1) : undefined;
    return new TypeError(
      `lens: cannot write ${formatPath(this.#path)}: ${place} must be an array or an object ` +
        `that can be copied, got ${found ?? describe(value)}`,
    );
  }
}

function isObject(value: unknown): value is Container {
  return typeof value === "object" && value !== null;
}

function memberOf(container: unknown, key: PropertyKey): unknown {
  if (!isObject(container)) return undefined;
  // What every object inherits is not data, and `constructor` would lead on to a prototype.
  if (key in Object.prototype && !Object.hasOwn(container, key)) return undefined;
  return container[key];
}

function copyOf(container: Container): Container {
  if (Array.isArray(container)) return container.slice() as unknown as Container;
  const prototype = Object.getPrototypeOf(container);
  const copy = { ...container };
  return prototype === Object.prototype ? copy : Object.setPrototypeOf(copy, prototype);
}

/**
 * A `Writable` of one part of another's value. Its readers wake only when that part changes, and
 * get `undefined` while a step of the path is missing.
 *
 * A write makes a shallow copy of each object on the path, keeping arrays and prototypes, and writes
 * the source once. Over an {@link accessor}, every read and write asks the backend.
 *
 * @param source The value that holds the part.
 * @param path The property names and array indexes that lead to the part.
 * @throws TypeError if the path has `__proto__`. A write throws one if a step is missing, or is a
 * `Map`, `Set`, date, model or other object that a copy of its members would break.
 * @example
 * ```ts
 * const city = lens(user, "address", "city");
 * ```
 */
export function lens<T, const Path extends readonly PropertyKey[]>(
  source: Writable<T>,
  ...path: Path extends CheckedPath<T, Path> ? Path : CheckedPath<T, Path>
): Writable<ValueAt<T, Path>>;
export function lens(source: Writable<unknown>, ...path: PropertyKey[]): Writable<unknown> {
  requireWritable("lens", "source", source);
  for (const key of path) {
    if (!isKey(key)) {
      throw new TypeError(mustBe("lens", "each key", "a string, a number or a symbol", key));
    }
    if (key === "__proto__") throw new TypeError('lens: a path must not have the key "__proto__"');
  }
  return new Lens(source, path);
}
