import { runUnder } from "./graph/context.js";

type Inspect = (value: unknown, options: object) => string;

/**
 * The base of every structure that users hold. `console.log` shows its contents, not its insides.
 *
 * Its `Symbol.toStringTag` also keeps it out of the proxies of Vue's `reactive()`, which wraps only
 * plain objects, arrays and the built-in collections.
 */
export abstract class Inspectable {
  /** The name that the structure is printed with. */
  abstract get [Symbol.toStringTag](): string;

  /** What `JSON.stringify` and `console.log` show. */
  abstract toJSON(): unknown;

  /** @hidden */
  [Symbol.for("nodejs.util.inspect.custom")](
    depth: number | null,
    options: object,
    inspect: Inspect,
  ): string {
    const tag = this[Symbol.toStringTag];
    if (depth !== null && depth < 0) return `[${tag}]`;
    try {
      // A value that holds itself would never end without the step down in depth.
      return runUnder(undefined, () => {
        const contents = this.toJSON();
        const below = contents instanceof Inspectable ? -1 : depth;
        return `${tag} ${inspect(contents, { ...options, depth: below })}`;
      });
    } catch (error) {
      return `${tag} <${error}>`;
    }
  }
}
