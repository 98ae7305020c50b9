import { describe } from "./arguments.js";
import { runUnder } from "./graph/context.js";

type Inspect = (value: unknown, options: object) => string;

/** What a platform gives to an object that prints itself. Chai has `inspect` among the options. */
export type InspectArguments = [
  depth: number | null,
  options: { inspect?: Inspect },
  inspect?: Inspect,
];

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
  [Symbol.for("nodejs.util.inspect.custom")](...context: InspectArguments): string {
    return print(this, () => this.toJSON(), context);
  }
}

// Each structure starts an inspection of its own, so the platform cannot see that one holds itself.
const printing = /* @__PURE__ */ new Set<Inspectable>();

/** A structure's name and contents. It subscribes nothing, and shows an error instead of throwing. */
export function print(
  structure: Inspectable,
  contents: () => unknown,
  [depth, options, inspect = options.inspect as Inspect]: InspectArguments,
): string {
  const tag = structure[Symbol.toStringTag];
  if (printing.has(structure)) return `[Circular ${tag}]`;
  if (depth !== null && depth < 0) return `[${tag}]`;
  printing.add(structure);
  try {
    return `${tag} ${runUnder(undefined, () => inspect(contents(), { ...options, depth }))}`;
  } catch (error) {
    return `${tag} <${error instanceof Error ? error : describe(error)}>`;
  } finally {
    printing.delete(structure);
  }
}
