import type { StandardSchemaV1 as OfficialSchema } from "@standard-schema/spec";
import { computed, signal, type Writable } from "@tendril/core";
import {
  accessor,
  bind,
  bits,
  lens,
  linked,
  type Property,
  type PropertyOptions,
  property,
  resource,
  type StandardSchemaV1,
} from "@tendril/property";
import * as v from "valibot";
import { describe, expectTypeOf, it } from "vitest";
import { z } from "zod";

describe("property", () => {
  it("infers its type from any option", () => {
    expectTypeOf(property({ initial: 1 })).toEqualTypeOf<Property<number>>();
    expectTypeOf(property({ default: () => "" })).toEqualTypeOf<Property<string>>();
    expectTypeOf(property({ initial: 1, validate: (n) => n > 0 })).toEqualTypeOf<
      Property<number>
    >();
    expectTypeOf(property({ validate: z.string() })).toEqualTypeOf<Property<string>>();
    expectTypeOf(property({ validate: v.number(), initial: 1 })).toEqualTypeOf<Property<number>>();
    expectTypeOf(
      property({ validate: z.enum(["a", "b"]), default: () => "a" as const }),
    ).toEqualTypeOf<Property<"a" | "b">>();
    expectTypeOf(property<number>().getOr(() => null)).toEqualTypeOf<number | null>();
  });

  it("takes options that were written apart from the call", () => {
    const options: PropertyOptions<number> = { validate: z.number() };
    expectTypeOf(property(options)).toEqualTypeOf<Property<number>>();
  });

  it("refuses a value of another type", () => {
    // @ts-expect-error
    property({ initial: 1 }).set("1");
    // @ts-expect-error
    property({ validate: z.string(), initial: 1 });
    // @ts-expect-error
    property({ validate: z.enum(["a", "b"]), initial: "c" });
    // @ts-expect-error
    property({ validate: z.string(), default: () => null });
    // @ts-expect-error
    property({ initial: 1, default: () => "1" });
    // @ts-expect-error
    property({ initial: 1, validate: async () => true });
  });

  it("takes any schema that follows the standard", () => {
    expectTypeOf<OfficialSchema<string, number>>().toExtend<StandardSchemaV1<unknown, number>>();
  });
});

describe("lens", () => {
  const state = signal<{
    user: { name: string; tags: string[]; home?: { city: string } };
    pair: [number, string];
    scores: Record<string, number>;
  }>(null as never);

  it("has the type at the end of its path", () => {
    expectTypeOf(lens(state, "user", "name")).toEqualTypeOf<Writable<string>>();
    expectTypeOf(lens(state, "user", "tags", 0)).toEqualTypeOf<Writable<string>>();
    expectTypeOf(lens(state, "pair", 0)).toEqualTypeOf<Writable<number>>();
    expectTypeOf(lens(state, "scores", "any" as string)).toEqualTypeOf<Writable<number>>();
    expectTypeOf(lens(state, "user", "home", "city")).toEqualTypeOf<Writable<string | undefined>>();
  });

  it("refuses a wrong path, value or source", () => {
    // @ts-expect-error
    lens(state, "nobody");
    // @ts-expect-error
    lens(state, "user", "age");
    // @ts-expect-error
    lens(state, "user", "name", "length");
    // @ts-expect-error
    lens(state, "user", "name").set(1);
    const readOnly = computed(() => ({ x: 1 }));
    // @ts-expect-error
    lens(readOnly, "x");
  });
});

describe("derived properties", () => {
  it("types bit fields by their source", () => {
    expectTypeOf(bits(signal(0), { mode: [0, 2] }).get()).toEqualTypeOf<{ mode: number }>();
    expectTypeOf(lens(bits(signal(0n), { id: [0, 64] }), "id")).toEqualTypeOf<Writable<bigint>>();
    // @ts-expect-error
    bits(signal("0"), { mode: [0, 2] });
  });

  it("binds different types only with both conversions", () => {
    bind(signal(1), property<number>());
    bind(signal(1), signal(""), { to: (n) => n.toFixed(), from: (text) => text.length });
    // @ts-expect-error
    bind(signal(1), signal(""));
    // @ts-expect-error
    bind(signal(1), signal<number | undefined>(1));
    // @ts-expect-error
    bind(signal(1), signal(""), { to: String });
  });

  it("infers accessors, links and resources", () => {
    expectTypeOf(accessor({ get: () => 1, set: (n) => n.toFixed() }).get()).toBeNumber();
    expectTypeOf(linked(() => "")).toEqualTypeOf<Writable<string>>();
    const text = resource(
      () => 1,
      async (id) => id.toFixed(),
    );
    expectTypeOf(text.get()).toEqualTypeOf<string | undefined>();
    expectTypeOf(text.settled()).toEqualTypeOf<Promise<string>>();
  });
});
