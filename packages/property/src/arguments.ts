import type { Writable } from "@tendril/core";
import { isReadable, mustBe } from "@tendril/core/internal";

/** Whether a value can name a member of an object as it is, with no conversion. */
export function isKey(value: unknown): value is PropertyKey {
  return typeof value === "string" || typeof value === "number" || typeof value === "symbol";
}

/** Whether an object keeps its state in its members: it is no array, `Map`, date, model or the like. */
export function isRecord(value: unknown): value is Record<PropertyKey, unknown> {
  if (typeof value !== "object" || value === null || Symbol.toStringTag in value) return false;
  return Object.prototype.toString.call(value) === "[object Object]";
}

/** Throws a `TypeError` unless `value` is a record. */
export function requireRecord(subject: string, what: string, value: unknown): void {
  if (!isRecord(value)) throw new TypeError(mustBe(subject, what, "a plain object", value));
}

/** Throws a `TypeError` unless `value` has the methods of a `Writable`. */
export function requireWritable(subject: string, what: string, value: unknown): void {
  if (!isReadable(value) || typeof (value as Partial<Writable<unknown>>).set !== "function") {
    throw new TypeError(mustBe(subject, what, "a Writable", value));
  }
}
