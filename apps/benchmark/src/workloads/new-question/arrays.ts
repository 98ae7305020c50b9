import { type Flight, makeRoutes, type Route } from "./flights.js";
import type { Question, Slider } from "./trials.js";

const holding = <Item>(items: { values(): Iterable<Item> }) => ({ items: () => items.values() });

/** What a user would write: filter, then count by a key of any kind. */
export const lateByHour: Slider = (flights) => (threshold) => {
  const counts = new Map<number, number>();
  for (const { hour } of flights.filter((flight) => flight.delay >= threshold)) {
    counts.set(hour, (counts.get(hour) ?? 0) + 1);
  }
  return Array.from({ length: 24 }, (_, hour) => counts.get(hour) ?? 0);
};

/** The floor: one loop that allocates nothing for a row, and knows that an hour is an index. */
export const lateByHourInOneLoop: Slider = (flights) => (threshold) => {
  const counts = new Array<number>(24).fill(0);
  for (let index = 0; index < flights.length; index++) {
    if (flights[index].delay >= threshold) counts[flights[index].hour]++;
  }
  return counts;
};

export const late: Question<Flight> = (flights) => () =>
  holding(flights.filter((flight) => flight.delay >= 0));

export const sorted: Question<Flight> = (flights) => () =>
  holding(flights.toSorted((a, b) => a.delay - b.delay));

export const topFifty: Question<Flight> = (flights) => () =>
  holding(flights.toSorted((a, b) => b.delay - a.delay).slice(0, 50));

export const joined: Question<readonly [Flight, Route]> = (flights) => {
  const routes = makeRoutes();
  return () => {
    const pairs = new Map<Flight["id"], [Flight, Route]>();
    for (const flight of flights) {
      const route = routes.get(flight.route);
      if (route) pairs.set(flight.id, [flight, route]);
    }
    return holding(pairs);
  };
};
