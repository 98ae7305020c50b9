import { computed, signal } from "@tendril/core";
import {
  aggregate,
  between,
  byIdentity,
  count,
  except,
  failedRows,
  flatten,
  groupBy,
  HashSet,
  HashTable,
  ignoreCase,
  intersect,
  join,
  leftJoin,
  mapValues,
  type SortedView,
  type SortOptions,
  sortBy,
  take,
  union,
  type View,
} from "@tendril/hashtable";
import { expectTypeOf, test } from "vitest";

interface Flight {
  origin: string;
  delay: number;
  distance: number;
  hour: number;
  gate: string | null;
}

const flights = new HashTable<number, Flight>();
const byDelay = sortBy(flights, (flight) => flight.delay);

test("linked charts and a search need no annotation", () => {
  const byDistance = sortBy(flights, (flight) => flight.distance);
  const least = signal<number | undefined>(15);
  const late = between(byDelay, { from: least });
  const short = between(byDistance, { to: 500 });
  const chart = aggregate(intersect(late, short), (flight) => flight.hour, { flights: count() });
  const search = signal("");
  const page = take(late, { limit: 50, where: (flight) => flight.origin.startsWith(search.get()) });

  expectTypeOf(late).toEqualTypeOf<SortedView<number, Flight, number>>();
  expectTypeOf(chart.get(9)?.flights).toEqualTypeOf<number | undefined>();
  expectTypeOf(page.at(0)).toEqualTypeOf<Flight | undefined>();
});

test("a bound has the type of the sort key, or is missing", () => {
  between(byDelay, { from: null, through: computed(() => 5), name: "early" });
  between(
    sortBy(flights, (flight) => flight.gate),
    { from: "A", to: signal("B") },
  );
  between(
    sortBy(flights, (flight) => [flight.origin, flight.delay]),
    { from: ["ORD"] },
  );
  // @ts-expect-error: the keys are numbers
  between(byDelay, { from: "15" });
  // @ts-expect-error: the keys are numbers
  between(byDelay, { to: signal("15") });
  // @ts-expect-error: a range keeps the type of its source's keys
  between(between(byDelay, { from: 1 }), { through: new Date() });
  // @ts-expect-error: a table has no sort key
  between(flights, { from: 1 });
});

test("programs that do not name the sort key still compile", () => {
  const views: SortedView<number, Flight>[] = [byDelay, sortBy(flights, (flight) => flight.origin)];
  expectTypeOf(views[0].at(0)).toEqualTypeOf<Flight | undefined>();
  const options: SortOptions<number> = { descending: true, compare: (a, b) => a - b };
  expectTypeOf(options.descending).toEqualTypeOf<boolean | undefined>();
  options.compare?.(1, 2);
  sortBy(flights, (flight) => flight.delay, options);
});

test("the options of a sort may be Readables", () => {
  const compare = signal((a: number, b: number) => a - b);
  sortBy(flights, (flight) => flight.delay, { descending: signal(false), compare });
  sortBy(flights, (flight) => flight.gate, { collator: signal(new Intl.Collator()) });
  sortBy(flights, (flight) => flight.gate, { collator: new Intl.Collator() });
  sortBy(flights, (flight) => flight.delay, { compare: (a, b) => a - b });
  // @ts-expect-error: the keys are strings
  sortBy(flights, (flight) => flight.origin, { compare });
});

test("take needs a limit, and gives where the value and the key", () => {
  take(flights, { limit: signal(5), offset: signal(0), where: (flight, id) => flight.delay > id });
  // @ts-expect-error: there is no limit
  take(flights, { offset: 1 });
});

test("set operations keep their source's types, whatever the others hold", () => {
  const [chosen, notes] = [new HashSet<number>(), new HashTable<number, string>()];
  expectTypeOf(intersect(flights, chosen)).toEqualTypeOf<View<number, Flight>>();
  expectTypeOf(except(flights, [chosen, notes, byDelay])).toEqualTypeOf<View<number, Flight>>();
  expectTypeOf(union([flights, byDelay], { keys: byIdentity })).toEqualTypeOf<
    View<number, Flight>
  >();
  // @ts-expect-error: the keys are numbers
  intersect(flights, new HashSet<string>());
});

test("flatten has the types of the inner tables", () => {
  const groups = groupBy(flights, (flight) => flight.origin);
  const worst = mapValues(groups, (group) => sortBy(group, (flight) => flight.delay, { limit: 2 }));
  expectTypeOf(flatten(groups)).toEqualTypeOf<View<number, Flight>>();
  expectTypeOf(flatten(worst)).toEqualTypeOf<View<number, Flight>>();
  // @ts-expect-error: a flight is not a table
  flatten(flights);
});

test("a join's right key may be null or undefined", () => {
  const gates = new HashTable<string, boolean>(null, { keys: ignoreCase });
  expectTypeOf(leftJoin(flights, gates, (flight) => flight.gate).get(1)?.[1]).toEqualTypeOf<
    boolean | undefined
  >();
  join(flights, gates, (flight) => flight.gate ?? undefined);
  // @ts-expect-error: the keys are strings
  join(flights, gates, (flight) => flight.delay);
});

test("a failed row names its view", () => {
  const [{ view, key, error }] = failedRows(byDelay);
  expectTypeOf(view).toEqualTypeOf<string>();
  expectTypeOf([key, error]).toEqualTypeOf<unknown[]>();
});
