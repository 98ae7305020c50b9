import { mustBe } from "../arguments.js";
import { computed } from "../computed.js";
import { activeReader } from "../graph/context.js";
import { Inspectable } from "../inspectable.js";
import { isReadable, type Readable } from "../value.js";

/** A table, view, set, synchronous queue or model. A component shows it as its `toJSON()`. */
export type Structure =
  | {
      /** Its contents. */
      toJSON(): object;
    }
  | (ReadonlyMap<unknown, unknown> & { onChange: unknown });

/** What a component can show: a `Readable`, a structure, or a function that reads reactive values. */
export type Source = Readable<unknown> | Structure | (() => unknown);

/** What a component is given for a {@link Source}. Any other type stands for itself. */
export type ValueOf<S> =
  S extends Readable<infer T>
    ? T
    : S extends () => infer T
      ? T
      : S extends {
            /** Its contents. */
            toJSON(): infer Contents extends object;
          }
        ? Contents
        : S extends ReadonlyMap<infer K, infer V> & { onChange: unknown }
          ? [K, V][]
          : S;

/** A value in a box. Frameworks compare by identity, and a new box says "changed" for any value. */
export interface Box<T = unknown> {
  readonly value: T;
}

/** A `Readable` itself, or one of a structure's contents. For anything else, `undefined`. */
export function readableBehind(hook: string, value: unknown): Readable<unknown> | undefined {
  if (isReadable(value)) return value;
  return value instanceof Inspectable ? computed(() => contentsOf(hook, value)) : undefined;
}

/** The `Readable` for a {@link Source}. Anything else is a `TypeError`. */
export function readableOf(hook: string, what: string, source: unknown): Readable<unknown> {
  if (typeof source === "function" && !isReadable(source)) return computed(source as () => unknown);
  const readable = readableBehind(hook, source);
  if (readable !== undefined) return readable;
  throw new TypeError(mustBe(hook, what, "a Readable, a structure or a function", source));
}

function contentsOf(hook: string, structure: Inspectable): unknown {
  const contents = structure.toJSON();
  // A channel or an emitter has a JSON form too, which would be shown once and never again.
  if (activeReader?.lastSource !== undefined || Symbol.iterator in structure) return contents;
  throw new TypeError(
    `${hook}: the contents of this ${structure[Symbol.toStringTag]} are not reactive. Read one of its members in a function`,
  );
}
