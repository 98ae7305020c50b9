import { checksum } from "../../harness/checksum.js";
import { perSize } from "../../harness/per-size.js";
import type { Case, Contender, Target, Trial, Workload } from "../../harness/workload.js";
import * as arrays from "./arrays.js";
import { FLIGHTS, type Flight, makeRoutes, readFlights } from "./flights.js";
import { asking, type Question, sliding } from "./trials.js";

type Library = typeof import("./tendril.js");
type SetUp = (library: Library, flights: Flight[]) => Trial;

const UUIDS = "Tendril, UUID keys";

const tendril =
  (setUp: SetUp, ids?: "UUID"): Contender =>
  async (size) =>
    setUp(await import("./tendril.js"), readFlights(size, ids));

const contenders = (peer: string, setUp: SetUp): Case["contenders"] => ({
  tendril: tendril(setUp),
  [UUIDS]: tendril(setUp, "UUID"),
  [peer]: (size) => setUp(arrays, readFlights(size)),
});

function sliderCase(name: string, from: number, to: number): Case {
  return {
    name,
    unit: "move",
    size: FLIGHTS,
    launchedOnce: [UUIDS, "by hand"],
    warmUps: 2,
    contenders: {
      ...contenders("arrays", (library, flights) => sliding(library.lateByHour, flights, from, to)),
      "by hand": (size) => sliding(arrays.lateByHourInOneLoop, readFlights(size), from, to),
    },
    expected: perSize((size) => {
      const flights = readFlights(size);
      return [to, from].map((least) => {
        const late = flights.filter(({ delay }) => delay >= least);
        return Array.from({ length: 24 }, (_, at) => late.filter(({ hour }) => hour === at).length);
      });
    }),
  };
}

/** Something to build. Each item of the result is checked, in order, by the numbers that it holds. */
interface Build<Item> {
  name: string;
  peer: string;
  heap?: boolean;
  question(library: Library): Question<Item>;
  numbersOf(item: Item): number[];
  answer(flights: Flight[]): number[];
}

function buildCase<Item>({ name, peer, heap, question, numbersOf, answer }: Build<Item>): Case {
  const summary = (numbers: number[]) => ({
    length: numbers.length,
    checksum: checksum(numbers.length, (index) => numbers[index]),
  });
  return {
    name,
    unit: "build",
    size: FLIGHTS,
    launchedOnce: [UUIDS],
    warmUps: 2,
    heap,
    contenders: contenders(peer, (library, flights) =>
      asking(question(library), flights, (items) => summary(items.flatMap(numbersOf))),
    ),
    expected: perSize((size) => summary(answer(readFlights(size)))),
  };
}

const indexOf = (flight: Flight): number[] => [flight.index];

/** The flights' indexes in the order of a key, with ties in the order of the data. */
function orderedBy(flights: Flight[], keyOf: (flight: Flight) => number): number[] {
  const packed = Float64Array.from(flights, (flight) => keyOf(flight) * 2 ** 20 + flight.index);
  return Array.from(packed.sort(), (number) => number & (2 ** 20 - 1));
}

// Of all flights, 22.5% are at least 15 minutes late, 21.6% at least 16, and 72.4% at least -7.
const nudge = sliderCase("move a threshold past 1% of the rows", 15, 16);
const swing = sliderCase("move a threshold past half of the rows", 15, -7);

const filter = buildCase({
  name: "filter by a signal",
  peer: "arrays",
  heap: true,
  question: (library) => library.late,
  numbersOf: indexOf,
  answer: (flights) => flights.flatMap(({ delay, index }) => (delay < 0 ? [] : [index])),
});

const sort = buildCase({
  name: "sort all rows",
  peer: "toSorted",
  question: (library) => library.sorted,
  numbersOf: indexOf,
  answer: (flights) => orderedBy(flights, ({ delay }) => delay),
});

const top = buildCase({
  name: "build the top 50",
  peer: "toSorted",
  question: (library) => library.topFifty,
  numbersOf: indexOf,
  answer: (flights) => orderedBy(flights, ({ delay }) => -delay).slice(0, 50),
});

const join = buildCase({
  name: "join every row",
  peer: "a loop that fills a Map",
  heap: true,
  question: (library) => library.joined,
  numbersOf: ([flight, route]) => [flight.index, route.seats],
  answer(flights) {
    const routes = [...makeRoutes().values()];
    return flights.flatMap(({ index, route }) => [index, routes[route].seats]);
  },
});

function target({ name }: Case, peer: string, bounds?: Pick<Target, "must" | "goal">): Target {
  return { name: name[0].toUpperCase() + name.slice(1), cases: [name], peers: [peer], ...bounds };
}

export default {
  title: "The question changes",
  notes: `200,000 real flights, from the US Bureau of Transportation Statistics, are already loaded.
The threshold is a signal that a \`filter\` reads, under a count for each hour. "Arrays" filters again
and counts in a \`Map\`; "by hand" is one loop that counts into 24 slots. The other cases make a view
and an effect, and stop them off the clock. The effect reads every row of a sort, but only the size of
the filter and the join, whose rows are checked afterwards. The join is to 5,000 made-up routes. Ids
count from 0, except where the row says UUID.`,
  cases: [nudge, swing, filter, sort, top, join],
  targets: [
    target(nudge, "arrays", { must: 1, goal: 2 }),
    target(nudge, "by hand"),
    target(swing, "arrays", { must: 0.4, goal: 1 }),
    target(swing, "by hand"),
    target(filter, "arrays"),
    target(sort, "toSorted", { must: 0.5, goal: 1.5 }),
    target(top, "toSorted", { must: 1, goal: 5 }),
    target(join, "a loop that fills a Map", { must: 1, goal: 3 }),
  ],
  memory: [
    { name: "A filter that reads a signal", case: filter.name, must: 8, goal: 1 },
    { name: "A join", case: join.name, must: 130, goal: 24 },
  ],
} satisfies Workload;
