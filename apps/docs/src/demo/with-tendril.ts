import { batch, scope, signal } from "@tendril/core";
import { aggregate, between, count, HashTable, intersect, sortBy, take } from "@tendril/hashtable";
import { type Dashboard, LIST_LENGTH, type Range } from "./dashboard.js";
import { barCount, barOf, type Flight, fields } from "./fields.js";

/** Live views, which look only at the flights that enter or leave a range. */
export function withTendril(initial: readonly Flight[], ranges: readonly Range[]): Dashboard {
  const flights = new HashTable(initial.map((flight) => [flight.id, flight]));
  const bounds = ranges.map(({ from, to }) => ({ from: signal(from), to: signal(to) }));
  let read!: Dashboard["read"];

  const stop = scope(() => {
    // An index for each field, and the part of it that is selected.
    const selected = fields.map((field, index) =>
      between(sortBy(flights, field.of, { descending: true }), bounds[index]),
    );

    // Each histogram counts the flights that are inside the other two ranges.
    const counted = fields.map((_field, index) => {
      const [first, second] = selected.toSpliced(index, 1);
      return intersect(first, second);
    });
    const histograms = fields.map((field, index) =>
      aggregate(counted[index], (flight) => barOf(field, field.of(flight)), { height: count() }),
    );

    // An intersection keeps the order of its first source: here, the longest delay first.
    const matching = intersect(counted[2], selected[2]);
    const list = take(matching, { limit: LIST_LENGTH });

    read = () => ({
      histograms: histograms.map((bars, index) =>
        Array.from({ length: barCount(fields[index]) }, (_, bar) => bars.get(bar)?.height ?? 0),
      ),
      matches: matching.size,
      list: list.toArray(),
    });
  });

  return {
    select: (field, { from, to }) =>
      batch(() => {
        bounds[field].from.set(from);
        bounds[field].to.set(to);
      }),
    update: (arriving, leaving) =>
      batch(() => {
        for (const flight of leaving) flights.delete(flight.id);
        for (const flight of arriving) flights.set(flight.id, flight);
      }),
    read,
    stop,
  };
}
