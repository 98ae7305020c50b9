import { effect, onDemand, type Readable, type Stop, signal, when } from "@tendril/core";
import { useLive, useValue } from "@tendril/core/react";
import * as vue from "@tendril/core/vue";
import { count, filter, HashSet, HashTable, sortBy, summarize, take } from "@tendril/hashtable";
import { field, model } from "@tendril/property";
import { Queue } from "@tendril/queue";
import { expectTypeOf, test } from "vitest";
import { type Ref, ref, shallowRef } from "vue";

class Task extends model({ title: field<string>() }) {}

const table = new HashTable<number, string>();
const view = filter(table, (text) => text !== "");
type Rows = [number, string][];

test("onDemand gives what build does, and when leaves out what is falsy", () => {
  expectTypeOf(onDemand(() => 1)).toEqualTypeOf<Readable<number>>();
  expectTypeOf(when(() => table.get(1))).toEqualTypeOf<Promise<string>>();
  expectTypeOf(when(() => table.size > 1)).toEqualTypeOf<Promise<true>>();
  expectTypeOf([() => {}].map(effect)).toEqualTypeOf<Stop[]>();
});

test("React's useValue gives a structure's JSON, or what select makes", () => {
  expectTypeOf(useValue(view)).toEqualTypeOf<Rows>();
  expectTypeOf(useValue(new HashSet<string>())).toEqualTypeOf<string[]>();
  expectTypeOf(useValue(new Queue<number>())).toEqualTypeOf<number[]>();
  expectTypeOf(useValue(new Task()).title).toEqualTypeOf<string | undefined>();
  expectTypeOf(useValue(new Task(), (task) => task.title)).toEqualTypeOf<string>();
  expectTypeOf(useValue(signal("a"), (text) => text.length)).toEqualTypeOf<number>();
  // @ts-expect-error A Map is not reactive.
  useValue(new Map());
});

test("options are checked against the result", () => {
  useValue(view, { serverValue: [], equals: (a, b) => a[0][1].length === b.length });
  useValue(table, (rows) => [...rows.keys()], { equals: (a, b) => a[0] > b[0] });
  useValue(() => table.size, { equals: (a, b) => a > b });
  // @ts-expect-error The value is a number.
  useValue(signal(1), { serverValue: "1" });
});

test("React's useLive passes each dep with its own type", () => {
  const rows = useLive(
    (word, least) => filter(table, (text) => text.startsWith(word) && text.length > least),
    ["a", 1],
    { equals: (a, b) => a.length === b.length },
  );
  expectTypeOf(rows).toEqualTypeOf<Rows>();
  expectTypeOf(useLive(() => view, [1, 2])).toEqualTypeOf<Rows>();
  expectTypeOf(useLive(() => summarize(table, { all: count() }), []).all).toEqualTypeOf<number>();
  const sorted = sortBy(table, (text) => text);
  expectTypeOf(
    useLive((word) => take(sorted, { limit: 50, where: (text) => text === word }), ["a"]),
  ).toEqualTypeOf<Rows>();
  // @ts-expect-error A dep is missing.
  useLive((word: string) => signal(word), []);
  // @ts-expect-error A number cannot be followed.
  useLive(() => 1, []);
});

test("a view's toJSON is its rows, for Svelte to show", () => {
  expectTypeOf(
    onDemand(() => view)
      .get()
      .toJSON(),
  ).toEqualTypeOf<Rows>();
});

test("Vue's composables open refs and read a function's result in turn", () => {
  expectTypeOf(vue.useValue(view)).toEqualTypeOf<Readonly<Ref<Rows>>>();
  expectTypeOf(vue.useValue(() => view).value).toEqualTypeOf<Rows>();
  expectTypeOf(vue.useValue(shallowRef(view)).value).toEqualTypeOf<Rows>();
  expectTypeOf(vue.useValue(ref(table)).value).toEqualTypeOf<Rows>();
  expectTypeOf(vue.useValue(ref(view)).value).toEqualTypeOf<Rows>();
  expectTypeOf(vue.useValue(ref(new Queue<number>())).value).toEqualTypeOf<number[]>();
  expectTypeOf(vue.useValue(ref(signal(1))).value).toEqualTypeOf<number>();
  expectTypeOf(vue.useValue(() => table.get(1)).value).toEqualTypeOf<string | undefined>();
  expectTypeOf(vue.useValue(() => new Date()).value).toEqualTypeOf<Date>();
  expectTypeOf(vue.useValue(() => new URL("a:b")).value).toEqualTypeOf<URL>();
  expectTypeOf(vue.useLive(() => view).value).toEqualTypeOf<Rows>();
});
