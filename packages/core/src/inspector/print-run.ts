import { describe, label } from "../arguments.js";
import type { Cause, EffectRun } from "./effect-run.js";

const MOST_SHOWN = 4;

/** The fields of a plain object. Getters are left out, since printing must run nothing. */
function fieldsOf(value: unknown): Map<string, unknown> | undefined {
  if (typeof value !== "object" || value === null) return undefined;
  if (Object.getPrototypeOf(value) !== Object.prototype) return undefined;
  const fields = Object.entries(Object.getOwnPropertyDescriptors(value));
  return new Map(
    fields.flatMap(([name, field]) =>
      field.enumerable && "value" in field ? [[name, field.value]] : [],
    ),
  );
}

function listOf(shown: string[], total: number): string {
  return (shown.length < total ? [...shown, "…"] : shown).join(", ");
}

/** A value in a few words. Of a row, it shows the fields in which that differs from `other`. */
function preview(value: unknown, other?: unknown): string {
  if (Array.isArray(value)) {
    return `[${listOf(value.slice(0, MOST_SHOWN).map(describe), value.length)}]`;
  }
  const fields = fieldsOf(value);
  if (fields === undefined) return describe(value);
  const theirs = fieldsOf(other);
  const shown = [...fields]
    .filter(([name, field]) => !theirs?.has(name) || !Object.is(field, theirs.get(name)))
    .slice(0, MOST_SHOWN)
    .map(([name, field]) => `${name}: ${describe(field)}`);
  return `{${listOf(shown, fields.size)}}`;
}

function describeCause(cause: Cause): string {
  const { source, key, previous, value } = cause;
  const what = "key" in cause ? `${source} at ${preview(key)}` : source;
  return "previous" in cause && "value" in cause
    ? `${what} changed from ${preview(previous, value)} to ${preview(value, previous)}`
    : `${what} changed`;
}

/** Prints a run as one line. */
export function printRun({ name, causes }: EffectRun): void {
  const line = `${label("effect", name)} ran: ${causes.map(describeCause).join("; ")}`;
  console.log(line.replace(/[\r\n]+/g, " "));
}
