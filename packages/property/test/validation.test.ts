import { setImmediate } from "node:timers/promises";
import { effect } from "@tendril/core";
import { property, ValidationError } from "@tendril/property";
import { type } from "arktype";
import * as v from "valibot";
import { describe, expect, it, onTestFinished, vi } from "vitest";
import * as yup from "yup";
import { z } from "zod";
import { thrownBy } from "#testing/failure";
import { watch } from "./watch.js";

describe("a validating function", () => {
  it("sees the coerced value, which is then stored", () => {
    const validate = vi.fn();
    const level = property({ initial: 1.2, coerce: Math.round, validate });
    level.set(2.7);
    expect(validate.mock.calls).toEqual([[1], [3]]);
    expect(level.get()).toBe(3);
  });

  it.each([
    ["is too low", "is too low"],
    [false, "-1 is not a valid value"],
    ["", "-1 is not a valid value"],
  ])("refuses with %j, keeps the old value and wakes nobody", (verdict, message) => {
    const age = property({ name: "age", initial: 1, validate: (value) => value > 0 || verdict });
    const seen = watch(() => age.get());
    const error = thrownBy(() => age.set(-1));
    expect(error).toBeInstanceOf(ValidationError);
    expect(String(error)).toBe(`ValidationError: property "age": ${message}`);
    expect(error.issues).toEqual([{ message, path: [] }]);
    expect([age.get(), seen]).toEqual([1, [1]]);
  });

  it("checks the initial value", () => {
    expect(() => property({ initial: 0, validate: () => "no" })).toThrow(ValidationError);
  });

  it.each([0, null, {}])("must not return %j", (verdict) => {
    const level = property({ validate: () => verdict });
    expect(() => level.set(1)).toThrow(/validate must return a boolean, a message or nothing/);
    expect(level.isSet).toBe(false);
  });
});

describe("trySet", () => {
  it("returns a refusal", () => {
    const age = property({ validate: (value) => value > 0 });
    expect(age.trySet(1)).toEqual({ ok: true });
    expect(age.trySet(0)).toEqual({ ok: false, error: expect.any(ValidationError) });
    expect(age.get()).toBe(1);
  });

  it("does not take a refusal inside an effect for its own", () => {
    const age = property({ initial: 1 });
    const copy = property({ validate: (value) => value > 0 });
    effect(() => copy.set(age.get()));
    expect(() => age.trySet(0)).toThrow(ValidationError);
    expect(age.get()).toBe(0);
  });
});

describe.each([
  ["Zod", z.object({ name: z.string().trim(), scores: z.array(z.number()) })],
  ["Valibot", v.object({ name: v.pipe(v.string(), v.trim()), scores: v.array(v.number()) })],
  ["ArkType", type({ name: "string.trim", scores: "number[]" })],
])("a schema of %s", (_, validate) => {
  it("has its output stored", () => {
    const player = property({ validate, initial: { name: " A ", scores: [] } });
    expect(player.get()).toEqual({ name: "A", scores: [] });
    player.update((value) => ({ ...value, scores: [1] }));
    expect(player.get()).toEqual({ name: "A", scores: [1] });
  });

  it("gives every issue with a path of plain keys", () => {
    const player = property({ name: "player", validate });
    const { error } = player.trySet({ name: 1, scores: [1, "2"] });
    expect(error.issues).toStrictEqual([
      { message: expect.stringContaining("string"), path: ["name"] },
      { message: expect.stringContaining("number"), path: ["scores", 1] },
    ]);
    expect(error.message).toMatch(/^property "player": name: .+; scores\[1\]: /);
    expect(player.isSet).toBe(false);
  });
});

describe("any Standard Schema", () => {
  const giving = (result) => ({
    "~standard": {
      version: 1,
      vendor: "test",
      result,
      validate() {
        return this.result;
      },
    },
  });

  it("succeeds when its issues are falsy, even with an output of undefined", () => {
    const level = property({ initial: 1, validate: giving({ value: undefined, issues: null }) });
    expect([level.isSet, level.get()]).toEqual([true, undefined]);
  });

  it("fails when it has issues, even none or beside a value", () => {
    const level = property({ validate: giving({ value: 1, issues: [] }) });
    expect(() => level.set(1)).toThrow("property: 1 is not a valid value");
  });

  it("may leave out a path, or put symbols and segments in it", () => {
    const key = Symbol("key");
    const issues = [{ message: "whole" }, { message: "part", path: [key, { key: "x" }] }];
    const { error } = property({ validate: giving({ issues }) }).trySet(1);
    expect(error.issues.map(({ path }) => path)).toEqual([[], [key, "x"]]);
    expect(error.message).toBe("property: whole; [Symbol(key)].x: part");
  });

  it("may step into a collection whose keys are not names", () => {
    const { error } = property({ validate: v.set(v.number()) }).trySet(new Set(["1"]));
    expect(error.issues[0].path).toEqual(["null"]);
  });

  it("keeps every issue, and the message short", () => {
    const { error } = property({ validate: v.array(v.number()) }).trySet(Array(1000).fill(""));
    expect(error.issues).toHaveLength(1000);
    expect(error.message).toMatch(/; and 980 more$/);
  });

  it("must be of version 1", () => {
    const validate = { "~standard": { version: 2, validate: (value) => ({ value }) } };
    expect(() => property({ validate })).toThrow(TypeError);
  });

  it.each([{ version: 2, validate: (value) => ({ value }) }, { version: 1 }])(
    "is not taken for a validating function when it is callable, and has only %o",
    (standard) => {
      const validate = Object.assign(() => true, { "~standard": standard });
      expect(() => property({ validate })).toThrow(
        new TypeError("property: validate must be a Standard Schema of version 1, got a function"),
      );
    },
  );

  it.each([true, undefined, null, {}, { success: false }, { issues: "bad" }])(
    "must not return %j",
    (result) => {
      const level = property({ name: "level", validate: giving(result) });
      expect(() => level.trySet(1)).toThrow(TypeError);
      expect(() => level.set(1)).toThrow(
        'property "level": a schema must return a value or an array of issues, got ',
      );
      expect(level.isSet).toBe(false);
    },
  );
});

it("takes a Yup schema through a function", () => {
  const schema = yup.number().min(0);
  const count = property({ validate: (value) => schema.isValidSync(value) });
  expect([count.trySet(1).ok, count.trySet(-1).ok]).toEqual([true, false]);
});

it.each([
  ["a function", () => Promise.reject(new Error("late"))],
  ["Yup, whose every schema is async", yup.string()],
  ["Zod", z.string().refine(async () => true)],
  ["Zod, when a refinement throws", z.string().refine((text) => JSON.parse(text))],
  [
    "Valibot",
    v.pipeAsync(
      v.string(),
      v.checkAsync(async () => true),
    ),
  ],
])("refuses an async validator, and leaves no rejection behind: %s", async (_, validate) => {
  const unhandled = vi.fn();
  process.on("unhandledRejection", unhandled);
  onTestFinished(() => void process.off("unhandledRejection", unhandled));
  const name = property({ name: "name", validate });
  expect(() => name.trySet("A")).toThrow(
    new TypeError('property "name": validate must be synchronous, but it returned a promise'),
  );
  await setImmediate();
  expect(unhandled).not.toHaveBeenCalled();
  expect(name.isSet).toBe(false);
});
