import {
  batch,
  computed,
  detached,
  effect,
  type Readable,
  type Stop,
  scope,
  signal,
  transaction,
  untracked,
  type Writable,
} from "@tendril/core";
import { useValue } from "@tendril/core/react";
import { expectTypeOf, test } from "vitest";

test("values infer their type, and show only their public members", () => {
  expectTypeOf(signal(1)).toEqualTypeOf<Writable<number>>();
  expectTypeOf(computed(() => [""])).toEqualTypeOf<Readable<string[]>>();
  expectTypeOf<keyof Readable<1>>().toEqualTypeOf<"get" | "peek" | "subscribe">();
  expectTypeOf<keyof Writable<1>>().toEqualTypeOf<keyof Readable<1> | "set" | "update">();
});

test("a Writable is a Readable, of a wider type too", () => {
  expectTypeOf<Writable<number>>().toExtend<Readable<number | string>>();
  expectTypeOf<Readable<number>>().not.toExtend<Writable<number>>();
});

test("writes and callbacks are checked against the value", () => {
  const user = signal({ id: 1 }, { equals: (a, b) => a.id === b.id });
  user.subscribe((value) => expectTypeOf(value).toEqualTypeOf<{ id: number }>());
  // @ts-expect-error The id is a number.
  user.set({ id: "1" });
  // @ts-expect-error A change must return the new value.
  user.update(() => {});
  // @ts-expect-error equals compares values of the signal's type.
  signal(1, { equals: (a: string, b: string) => a === b });
});

test("an equals of unknown values does not widen the value", () => {
  const same = (a: unknown, b: unknown) => a === b;
  expectTypeOf(computed(() => [1], { equals: same })).toEqualTypeOf<Readable<number[]>>();
});

test("wrappers pass their function's result on", () => {
  expectTypeOf(batch(() => 1)).toBeNumber();
  expectTypeOf(transaction(() => 1)).toBeNumber();
  expectTypeOf(untracked(() => 1)).toBeNumber();
  expectTypeOf(detached(() => 1)).toBeNumber();
});

test("whatever listens gives a disposable Stop", () => {
  expectTypeOf(effect(() => 1)).toEqualTypeOf<Stop>();
  expectTypeOf(scope(() => {})).toEqualTypeOf<Stop>();
  expectTypeOf<Stop>().toExtend<Disposable>();
  scope(() => {}, { onError: (error) => expectTypeOf(error).toBeUnknown() });
});

test("useValue gives the value of a Readable or the result of a function", () => {
  expectTypeOf(useValue(signal(1))).toBeNumber();
  expectTypeOf(useValue(() => [""])).toEqualTypeOf<string[]>();
  // @ts-expect-error A plain value is no source.
  useValue(1);
});
