import { untracked } from "@tendril/core";
import {
  describe,
  isThenable,
  isTracking,
  label,
  mustBe,
  readOptions,
  requireFunction,
  type Traits,
} from "@tendril/core/internal";
import { formatIssue, UnsetError, ValidationError, type ValidationIssue } from "./errors.js";
import {
  isSchema,
  isSchemaResult,
  plainIssues,
  type StandardSchemaV1,
  standardOf,
} from "./standard-schema.js";
import type { PropertyOptions } from "./types.js";

/** What is stored while there is no value. */
export const UNSET: unique symbol = /* @__PURE__ */ Symbol("unset");

export type Stored<T> = T | typeof UNSET;

/** Checks the options that properties and fields share, and returns a copy of them all. */
export function readRuleOptions<Options extends object>(
  kind: string,
  options: Options | undefined,
): Partial<Options> {
  const copy: Record<string, unknown> = { ...readOptions(kind, options) };
  const subject = label(kind, copy.name as string | undefined);
  for (const option of ["default", "coerce", "equals", "clock"]) {
    if (copy[option] !== undefined) requireFunction(subject, option, copy[option]);
  }
  for (const option of ["once", "transient"]) {
    if (copy[option] !== undefined && typeof copy[option] !== "boolean") {
      throw new TypeError(mustBe(subject, option, "a boolean", copy[option]));
    }
  }
  const { validate } = copy;
  if (validate !== undefined) requireValidator(subject, validate);
  return copy as Partial<Options>;
}

function requireValidator(subject: string, validate: unknown): void {
  if (isSchema(validate)) return;
  // A callable schema of another kind answers with data, which must not be read as a verdict.
  if (standardOf(validate) !== undefined) {
    throw new TypeError(mustBe(subject, "validate", "a Standard Schema of version 1", validate));
  }
  if (typeof validate !== "function") {
    throw new TypeError(mustBe(subject, "validate", "a function or a Standard Schema", validate));
  }
}

/** What a property accepts and how it words its errors. All instances of a model share a field's. */
export class Rules<T> implements Traits<Stored<T>> {
  readonly absent: unknown = UNSET;
  readonly default: (() => T) | undefined;
  readonly clock: (() => number) | undefined;
  readonly once: boolean;
  /** The user's `equals`, extended to `UNSET`. */
  readonly equals: ((a: Stored<T>, b: Stored<T>) => boolean) | undefined;
  private readonly coerce: ((value: T) => T) | undefined;
  private readonly validator: ((value: T) => unknown) | undefined;
  private readonly schema: StandardSchemaV1<unknown, T> | undefined;

  /** @param path Where the value is in its model. It is empty for a property that stands alone. */
  constructor(
    readonly subject: string,
    private readonly path: readonly PropertyKey[],
    options: PropertyOptions<T>,
  ) {
    const { equals, validate } = options;
    this.default = options.default;
    this.clock = options.clock;
    this.once = options.once === true;
    this.equals = equals && ((a, b) => (a === UNSET || b === UNSET ? a === b : equals(a, b)));
    this.coerce = options.coerce;
    this.validator = isSchema<T>(validate) ? undefined : validate;
    this.schema = isSchema<T>(validate) ? validate : undefined;
  }

  /** The field's name, in a model. */
  get key(): PropertyKey | undefined {
    return this.path[0];
  }

  /** How the inspector names something about the value, such as `isSet`. */
  member(name: string): { subject: string; key: string } {
    return { subject: this.subject, key: [...this.path, name].join(".") };
  }

  /** What to store when `value` is written. Throws if it is refused. */
  accept(value: T): T {
    if ((this.coerce ?? this.validator ?? this.schema) === undefined) return value;
    return isTracking() ? this.applyUntracked(value) : this.apply(value);
  }

  refusal(message: string): ValidationError {
    return this.refusalFor([{ message, path: [] }]);
  }

  unsetError(): UnsetError {
    return new UnsetError(this.explain("is not set, and has no default"));
  }

  /** A message that starts by naming the property or the field. */
  explain(message: string): string {
    return `${this.subject}: ${formatIssue({ message, path: this.path })}`;
  }

  // Apart from `accept`, because a function that makes a closure allocates its context at every call.
  private applyUntracked(value: T): T {
    return untracked(() => this.apply(value));
  }

  private apply(written: T): T {
    const { coerce, validator, schema } = this;
    let value = written;
    let verdict: unknown;
    try {
      if (coerce !== undefined) value = coerce(value);
      verdict = schema === undefined ? validator?.(value) : schema["~standard"].validate(value);
    } catch (error) {
      // A nested model has refused its data. Its paths continue this one.
      if (error instanceof ValidationError) throw this.refusalFor(error.issues, { cause: error });
      throw error;
    }
    if (isThenable(verdict)) throw this.asyncError(verdict);
    if (schema !== undefined) return this.outputOf(verdict, value);
    if (verdict !== true && verdict !== undefined) throw this.errorFor(verdict, value);
    return value;
  }

  private outputOf(result: unknown, input: T): T {
    if (!isSchemaResult<T>(result)) {
      throw new TypeError(
        this.explain(`a schema must return a value or an array of issues, got ${describe(result)}`),
      );
    }
    if (!result.issues) return result.value;
    if (result.issues.length === 0) throw this.errorFor(false, input);
    throw this.refusalFor(plainIssues(result.issues));
  }

  private errorFor(verdict: unknown, value: T): Error {
    if (verdict === false || verdict === "") {
      return this.refusal(`${describe(value)} is not a valid value`);
    }
    if (typeof verdict === "string") return this.refusal(verdict);
    return new TypeError(
      this.explain(
        `validate must return a boolean, a message or nothing, got ${describe(verdict)}`,
      ),
    );
  }

  private asyncError(verdict: PromiseLike<unknown>): TypeError {
    // Nobody else holds this promise, so its failure would be an unhandled rejection.
    verdict.then(undefined, () => {});
    return new TypeError(this.explain("validate must be synchronous, but it returned a promise"));
  }

  private refusalFor(issues: readonly ValidationIssue[], options?: ErrorOptions): ValidationError {
    const placed = issues.map(({ message, path }) => ({ message, path: [...this.path, ...path] }));
    return new ValidationError(this.subject, placed, options);
  }
}
