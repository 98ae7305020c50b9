import {
  Collection,
  Inspectable,
  label,
  mustBe,
  readOptions,
  requireFunction,
} from "@tendril/core/internal";
import { Part } from "../tracking/cursor.js";
import { readAll, readPresence, readSize, readValue } from "../tracking/reads.js";
import type { Table } from "../tracking/table.js";
import { createTable, deleteAll, deleteKey, getOrInsert, writeValue } from "../tracking/writes.js";

declare const valueType: unique symbol;

/** A key of a {@link TypedMap} that stands for a value of type `T`. Make one with {@link token}. */
export interface Token<T> {
  /** What it was called. Two tokens with one name are still two keys. */
  readonly name: string;
  /** @hidden */
  readonly [valueType]: (value: T) => T;
}

/** A key of a {@link TypedMap}: a token, or a class, which stands for its instances. */
export type TypedKey<T> = Token<T> | (abstract new (...args: never) => T);

class NamedToken extends Inspectable {
  constructor(readonly name: string) {
    super();
  }

  get [Symbol.toStringTag](): string {
    return "Token";
  }

  toJSON(): string {
    return this.name;
  }
}

/**
 * A new key for a {@link TypedMap}, for a value of type `T`.
 *
 * @param name A label for display. Two tokens with the same name are still different keys.
 */
export function token<T>(name: string): Token<T> {
  if (typeof name !== "string") throw new TypeError(mustBe("token", "name", "a string", name));
  return new NamedToken(name) as { name: string } as Token<T>;
}

/**
 * Values of different types, each known from its key. It is tracked key by key, and rolled back by
 * transactions, as a {@link HashTable} is.
 *
 * @example
 * ```ts
 * const speed = token<number>("speed");
 * const entity = new TypedMap().set(Date, new Date()).set(speed, 3);
 * entity.get(speed); // number | undefined
 * ```
 */
export class TypedMap extends Collection {
  readonly #table: Table<{ readonly name: string }, unknown>;

  /** @param options A name for error messages. */
  constructor(options?: {
    /** A name for error messages. */
    name?: string;
  }) {
    super();
    const subject = label("TypedMap", readOptions("TypedMap", options).name);
    this.#table = createTable(subject);
  }

  get [Symbol.toStringTag](): string {
    return "TypedMap";
  }

  /** The number of entries. Its readers wake when that number changes. */
  get size(): number {
    return readSize(this.#table);
  }

  /**
   * A key's value. Its readers wake when that value changes, appears or goes.
   *
   * @param key A class or a token.
   */
  get<T>(key: TypedKey<T>): T | undefined {
    return readValue(this.#table, this.#checked(key)) as T | undefined;
  }

  /**
   * Whether a key is there. Its readers wake when the key appears or goes.
   *
   * @param key A class or a token.
   */
  has<T>(key: TypedKey<T>): boolean {
    return readPresence(this.#table, this.#checked(key));
  }

  /**
   * Gives a key a value of the key's type.
   *
   * @param key A class or a token.
   * @param value An instance of that class, or a value of the token's type.
   */
  set<T>(key: TypedKey<T>, value: NoInfer<T>): this {
    writeValue(this.#table, this.#checked(key), value);
    return this;
  }

  /**
   * A key's value, after setting it to `create(key)` if it had none. It subscribes as `get` does.
   *
   * @param key A class or a token.
   * @param create Makes the value to store. It is called only if the key is absent.
   */
  getOrInsertComputed<T>(key: TypedKey<T>, create: (key: TypedKey<T>) => NoInfer<T>): T {
    requireFunction(this.#table.subject, "create", create);
    return getOrInsert(this.#table, this.#checked(key), () => create(key)) as T;
  }

  /**
   * Removes a key, and says whether it was there.
   *
   * @param key The class or token to remove.
   */
  delete<T>(key: TypedKey<T>): boolean {
    return deleteKey(this.#table, this.#checked(key));
  }

  /** Removes every entry. */
  clear(): void {
    deleteAll(this.#table);
  }

  /** The `[key, value]` pairs, in the order added. Its readers wake on any change. */
  [Symbol.iterator](): MapIterator<[TypedKey<unknown>, unknown]> {
    return readAll(this.#table, Part.Entry);
  }

  /** A `[name, value]` pair for each entry. It is for showing: a key cannot be rebuilt from a name. */
  toJSON(): [string, unknown][] {
    return Array.from(this, ([key, value]) => [key.name, value]);
  }

  #checked<T>(key: TypedKey<T>): TypedKey<T> {
    if (typeof key === "function" || key instanceof NamedToken) return key;
    throw new TypeError(mustBe(this.#table.subject, "a key", "a class or a token", key));
  }
}
