import { effect, type Readable, signal, transaction } from "@tendril/core";
import {
  aggregate,
  byFields,
  byValue,
  type Change,
  count,
  filter,
  flatMap,
  groupBy,
  HashSet,
  HashTable,
  ignoreCase,
  indexBy,
  join,
  leftJoin,
  mapValues,
  max,
  mean,
  min,
  optimistic,
  type ReadonlyTable,
  type Reducer,
  type SortedView,
  sortBy,
  sum,
  summarize,
  TypedMap,
  token,
  type View,
} from "@tendril/hashtable";
import { expectTypeOf, test } from "vitest";

interface Flight {
  origin: string;
  delay: number;
}
interface Point {
  x: number;
  y: number;
}

declare const rebookings: { push(id: number): void };
declare function draw(rows: unknown[]): void;

const flights = new HashTable<number, Flight>();

test("a live query needs no annotation", () => {
  const late = filter(flights, (flight) => flight.delay >= 15);
  const byAirport = aggregate(late, (flight) => flight.origin, {
    flights: count(),
    delay: mean((flight) => flight.delay),
  });
  const worst = sortBy(byAirport, (airport) => airport.flights, { descending: true, limit: 10 });
  effect(() => draw([...worst]));
  flights.set(7, { origin: "ORD", delay: 42 });
  transaction(() => {
    flights.delete(7);
    rebookings.push(7);
  });
  expectTypeOf(worst).toEqualTypeOf<
    SortedView<string, { flights: number; delay: number | undefined }>
  >();
});

test("wrong fields and value types do not compile", () => {
  // @ts-expect-error
  flights.set(7, { origin: "ORD", delay: "42" });
  // @ts-expect-error
  flights.get("7");
  // @ts-expect-error
  filter(flights, (flight) => flight.gate);
  // @ts-expect-error
  summarize(flights, { delay: mean((flight) => flight.gate) });
  // @ts-expect-error
  summarize(flights, { delay: sum((flight) => flight.origin) });
  // @ts-expect-error
  summarize(flights, { rows: count });
  // @ts-expect-error
  summarize(flights, { rows: count() }).get().delay;
  // @ts-expect-error
  join(flights, new HashTable<string, string>(), (flight) => flight.delay);
  // @ts-expect-error
  sortBy(flights, (flight) => flight.origin, { compare: (a: number, b: number) => a - b });
  // @ts-expect-error
  sortBy(flights, (flight) => flight.delay, { limit: signal("10") });
});

test("tables and sets go where Map and Set do, and views where ReadonlyMap does", () => {
  expectTypeOf<HashTable<string, number>>().toExtend<Map<string, number>>();
  expectTypeOf<HashSet<string>>().toExtend<Set<string>>();
  expectTypeOf<HashTable<string, number>>().toExtend<ReadonlyTable<string, number>>();
  expectTypeOf<View<string, number>>().toExtend<ReadonlyMap<string, number> & Disposable>();
  expectTypeOf<View<string, number>>().not.toExtend<Map<string, number>>();
  const map: Map<number, Flight> = flights;
  const set: Set<number> = new HashSet([1]);
  expectTypeOf(new HashTable(map)).toEqualTypeOf<HashTable<number, Flight>>();
  expectTypeOf(new HashSet(["a"]).union(set)).toEqualTypeOf<HashSet<string | number>>();
});

test("neither a Map nor a HashSet is a source", () => {
  // @ts-expect-error
  filter(new Map<number, number>(), () => true);
  // @ts-expect-error
  filter(new HashSet<number>(), () => true);
});

test("a strategy must fit the keys, and does not widen them", () => {
  expectTypeOf(new HashTable([[[1], ""]], { keys: byValue })).toEqualTypeOf<
    HashTable<number[], string>
  >();
  expectTypeOf(new HashSet([{ x: 1, y: 2 }], { keys: byFields("x") })).toEqualTypeOf<
    HashSet<Point>
  >();
  expectTypeOf(groupBy(flights, (flight) => [flight.origin], { keys: byValue })).toEqualTypeOf<
    View<string[], ReadonlyTable<number, Flight>>
  >();
  // @ts-expect-error
  new HashTable<Point, string>(null, { keys: byFields("z") });
  // @ts-expect-error
  new HashTable<number, string>(null, { keys: ignoreCase });
  // @ts-expect-error
  indexBy(flights, (flight) => flight.delay, { keys: ignoreCase });
});

test("each view infers its keys and values", () => {
  const mixed = new HashTable<string, number | null>();
  const cities = new HashTable<string, string>();
  expectTypeOf(filter(mixed, (value) => value !== null)).toEqualTypeOf<View<string, number>>();
  expectTypeOf(
    mapValues(flights, (flight, id) => ({ late: flight.delay > id }), {
      equals: (a, b) => a.late === b.late,
    }),
  ).toEqualTypeOf<View<number, { late: boolean }>>();
  expectTypeOf(indexBy(flights, (flight) => flight.origin)).toEqualTypeOf<View<string, Flight>>();
  expectTypeOf(flatMap(flights, (flight, id) => [[flight.origin, id]])).toEqualTypeOf<
    View<string, number>
  >();
  expectTypeOf(join(flights, cities, (flight) => flight.origin)).toEqualTypeOf<
    View<number, [Flight, string]>
  >();
  expectTypeOf(leftJoin(flights, cities, (flight) => flight.origin)).toEqualTypeOf<
    View<number, [Flight, string | undefined]>
  >();
});

test("reducers infer their results, a user's too", () => {
  const origins: Reducer<Flight, string[], string> = {
    select: (flight) => flight.origin,
    start: () => ({ add() {}, remove() {}, result: () => [] }),
  };
  const summary = summarize(flights, {
    total: sum((flight) => flight.delay),
    first: min((flight) => flight.origin),
    worst: max((flight) => (flight.delay > 0 ? flight.delay : null)),
    origins,
  });
  expectTypeOf(summary.get()).toEqualTypeOf<{
    total: number;
    first: string | undefined;
    worst: number | undefined;
    origins: string[];
  }>();
  expectTypeOf(summary).toExtend<Readable<unknown> & { stop(): void }>();
});

test("a change narrows by its type", () => {
  flights.onChange(([change]) => {
    expectTypeOf(change).toEqualTypeOf<Change<number, Flight>>();
    if (change.type === "update") expectTypeOf(change.previous).toEqualTypeOf<Flight>();
    // @ts-expect-error
    if (change.type === "delete") change.value;
  });
});

test("a TypedMap knows each value's type from its key", () => {
  class Position {
    constructor(readonly x: number) {}
  }
  abstract class Shape {
    abstract area: number;
  }
  const speed = token<number>("speed");
  const entity = new TypedMap().set(Position, new Position(1)).set(speed, 3);
  expectTypeOf(entity.get(Position)).toEqualTypeOf<Position | undefined>();
  expectTypeOf(entity.get(Shape)).toEqualTypeOf<Shape | undefined>();
  expectTypeOf(entity.getOrInsertComputed(speed, () => 1)).toEqualTypeOf<number>();
  // @ts-expect-error
  entity.set(speed, "fast");
  // @ts-expect-error
  entity.set(Position, new Date());
  // @ts-expect-error
  entity.getOrInsertComputed(speed, () => "fast");
  // @ts-expect-error
  entity.get({ name: "speed" });
});

test("no inside is on a public type", () => {
  type Extra<T, Base> = Exclude<keyof T, keyof Base | symbol>;
  expectTypeOf<Extra<HashTable<1, 1>, Map<1, 1>>>().toExtend<
    | "onChange"
    | "toJSON"
    | "update"
    | "patch"
    | "replace"
    | "apply"
    | "getOrInsert"
    | "getOrInsertComputed"
  >();
  expectTypeOf<Extra<SortedView<1, 1>, ReadonlyMap<1, 1>>>().toEqualTypeOf<
    "onChange" | "stop" | "toJSON" | "at" | "indexOf" | "toArray"
  >();
});

test("patch takes only the row's own fields", () => {
  const tasks = new HashTable<number, { title: string; state: "open" | "done"; note?: string }>();
  expectTypeOf(tasks.patch(1, { state: "done", note: "" }).title).toEqualTypeOf<string>();
  tasks.patch(1, (task) => ({ title: task.title.trim(), state: "open" }));
  // @ts-expect-error: no such field
  tasks.patch(1, { stat: "done" });
  // @ts-expect-error: no such field, beside one that there is
  tasks.patch(1, { title: "Pack", stat: "done" });
  // @ts-expect-error: no such field, from a function
  tasks.patch(1, (task) => ({ title: task.title, stat: "done" }));
  // @ts-expect-error: the wrong type
  tasks.patch(1, { title: 5 });
});

test("patch can be wrapped for any type of row", () => {
  const edit = <Row extends object>(table: HashTable<number, Row>, fields: Partial<Row>) =>
    table.patch(1, fields);
  const tasks = new HashTable<number, { title: string; done: boolean }>();
  expectTypeOf(edit(tasks, { done: true }).done).toEqualTypeOf<boolean>();
});

test("patch does not keep a table from standing for one of a wider type", () => {
  type Patchable<Row> = Pick<HashTable<number, Row>, "patch">;
  const tasks: Patchable<{ title: string; done: boolean }> = new HashTable();
  const counts: Patchable<number> = new HashTable();
  tasks satisfies Patchable<{ done: boolean } | null>;
  counts satisfies Patchable<number | undefined>;
});

test("HashTable.groupBy takes its types from the items and their keys", () => {
  const byInitial = HashTable.groupBy(["Ann"], (name) => name[0], { keys: ignoreCase });
  expectTypeOf(byInitial).toEqualTypeOf<HashTable<string, string[]>>();
  const byPair = HashTable.groupBy([1], (n) => [n, n], { keys: byValue });
  expectTypeOf(byPair).toEqualTypeOf<HashTable<number[], number[]>>();
  // @ts-expect-error: ignoreCase is for strings
  HashTable.groupBy(["Ann"], (name) => name.length, { keys: ignoreCase });
});

test("an optimistic view is a source, and send gets the type that change gives", () => {
  type Task = { title: string; state: "open" | "done" };
  const tasks = optimistic(new HashTable<number, Task>());
  const put = async (task: Task) => task;
  expectTypeOf(filter(tasks, Boolean)).toEqualTypeOf<View<number, Task>>();
  const saved = tasks.save(1, () => ({ title: "Pack", state: "open" }), put);
  expectTypeOf(saved).toEqualTypeOf<Promise<Task | undefined>>();
  tasks.save(
    1,
    (task) => task && { ...task, state: "done" },
    async () => {},
  );
  // @ts-expect-error: the row may be absent
  tasks.save(1, (task) => task, put);
  const status = async () => 200;
  // @ts-expect-error: the answer is no row
  tasks.save(1, (task) => task, status);
  // @ts-expect-error: a view cannot be confirmed into
  optimistic(tasks);
});
