import { Temporal as Reference } from "@js-temporal/polyfill";
import {
  byFields,
  byValue,
  HashSet,
  HashTable,
  hashOf,
  max,
  min,
  summarize,
} from "@tendril/hashtable";
import { Temporal as Light } from "temporal-polyfill";
import { describe, expect, test } from "vitest";

const areOne = (keys, a, b) => new HashSet([a, b], { keys }).size === 1;

describe.each([
  ["temporal-polyfill", Light],
  ["@js-temporal/polyfill", Reference],
])("with %s", (_name, Temporal) => {
  const day = (number) => new Temporal.PlainDate(2024, 1, number);

  test.each([
    ["Instant", "2024-01-01T01:00+01:00", "2024-01-01T00:00Z", true],
    ["Instant", "2024-01-01T00:00:00.000000001Z", "2024-01-01T00:00Z", false],
    ["PlainDate", "2024-01-01", "20240101", true],
    ["PlainDate", "2024-01-01", "2024-01-02", false],
    ["PlainDate", "2024-01-01", "2024-01-01[u-ca=gregory]", false],
    ["PlainTime", "09:00", "09:00:00.0", true],
    ["PlainTime", "09:00", "09:01", false],
    ["PlainDateTime", "2024-01-01", "2024-01-01T00:00", true],
    ["PlainYearMonth", "2024-01", "2024-01-15", true],
    ["ZonedDateTime", "2024-01-01[Asia/Calcutta]", "2024-01-01[Asia/Kolkata]", true],
    ["ZonedDateTime", "2024-01-01[UTC]", "2024-01-01[Europe/London]", false],
  ])("%s %s and %s are one key: %s", (name, first, second, isOne) => {
    const [a, b] = [first, second].map((text) => Temporal[name].from(text));
    expect(a.equals(b)).toBe(isOne);
    expect(byValue.equals(a, b)).toBe(isOne);
    expect(areOne(byValue, a, b)).toBe(isOne);
    expect(areOne(byValue, [{ a }], [{ a: b }])).toBe(isOne);
    expect(areOne(byFields("at"), { at: a }, { at: b })).toBe(isOne);
    if (isOne) expect(hashOf(1, a)).toBe(hashOf(1, b));
  });

  test("values of two classes are two keys, though `equals` would convert one", () => {
    const zoned = day(1).toZonedDateTime("UTC");
    const values = [day(1), day(1).toPlainDateTime(), zoned, zoned.toInstant(), "2024-01-01"];
    for (const a of values) expect(values.filter((b) => byValue.equals(a, b))).toHaveLength(1);
  });

  test("min and max take Temporal values, and recover from a mixture", () => {
    const table = new HashTable([3, 1, 2].map((number) => [number, day(number)]));
    const span = summarize(table, { first: min((at) => at), last: max((at) => at) });
    const days = () => [span.get().first.day, span.get().last.day];
    expect(days()).toEqual([1, 3]);
    table.set(0, null).delete(1);
    expect(days()).toEqual([2, 3]);
    table.set(4, 4);
    expect(days).toThrow("Temporal.PlainDate is mixed with another kind");
    table.set(4, day(4));
    expect(days()).toEqual([2, 4]);
  });
});
