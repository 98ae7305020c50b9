import { describe } from "@tendril/core/internal";
import { isKey } from "./arguments.js";
import type { ValidationIssue } from "./errors.js";

/**
 * The part of [Standard Schema](https://standardschema.dev) that a property uses. The schemas of
 * Zod, Valibot and ArkType all fit it.
 */
export interface StandardSchemaV1<Input = unknown, Output = Input> {
  /** The entry that the standard reserves. */
  readonly "~standard": {
    readonly version: 1;
    readonly vendor: string;
    /** Gives the checked value, or its issues. */
    readonly validate: (value: unknown) => SchemaResult<Output> | Promise<SchemaResult<Output>>;
    readonly types?: { readonly input: Input; readonly output: Output } | undefined;
  };
}

/** @inline */
export type SchemaResult<Output> =
  | { readonly value: Output; readonly issues?: undefined }
  | { readonly issues: readonly SchemaIssue[] };

/** @inline */
interface SchemaIssue {
  readonly message: string;
  readonly path?: readonly (PropertyKey | { readonly key: PropertyKey })[] | undefined;
}

/** The entry that every kind and version of the standard has, if `value` has it. */
export function standardOf(value: unknown): StandardSchemaV1["~standard"] | undefined {
  return (value as Partial<StandardSchemaV1> | null | undefined)?.["~standard"];
}

/** A schema may itself be a function, as ArkType's are, so ask this before `typeof`. */
export function isSchema<T>(value: unknown): value is StandardSchemaV1<unknown, T> {
  const standard = standardOf(value);
  return standard?.version === 1 && typeof standard.validate === "function";
}

/** Whether a schema's answer is one of the two that the standard allows. */
export function isSchemaResult<T>(result: unknown): result is SchemaResult<T> {
  if (typeof result !== "object" || result === null) return false;
  const { issues } = result as { issues?: unknown };
  return issues ? Array.isArray(issues) : "value" in result;
}

/** A schema's issues in plain arrays, with each step of a path as a bare key. */
export function plainIssues(issues: readonly SchemaIssue[]): ValidationIssue[] {
  return Array.from(issues, ({ message, path }) => ({
    message,
    path: Array.from(path ?? [], (step) => {
      const key: unknown = typeof step === "object" && step !== null ? step.key : step;
      // A step into a Map or a Set can have any key at all.
      return isKey(key) ? key : describe(key);
    }),
  }));
}
