import { batch, effect, signal } from "@tendril/core";
import { aggregate, between, count, intersect, sortBy } from "@tendril/hashtable";
import { tableOf } from "../live-query/contenders/tendril.js";
import { charts, type Dashboard } from "./charts.js";

/** An index and a range for each field. Each chart counts the rows in both of the other ranges. */
export const dashboard: Dashboard = (flights, show) => {
  const table = tableOf(flights);
  const bounds = charts.map(({ range: [from, to] }) => ({ from: signal(from), to: signal(to) }));
  const selected = charts.map((chart, index) =>
    between(sortBy(table, chart.fieldOf), bounds[index]),
  );

  for (const [index, chart] of charts.entries()) {
    const [first, second] = selected.toSpliced(index, 1);
    const bars = aggregate(
      intersect(first, second),
      (flight) => chart.barOf(chart.fieldOf(flight)),
      {
        height: count(),
      },
    );
    effect(() => {
      const heights = new Array<number>(chart.bars).fill(0);
      for (const [bar, { height }] of bars) heights[bar] = height;
      show(index, heights);
    });
  }

  return ([from, to]) =>
    batch(() => {
      bounds[0].from.set(from);
      bounds[0].to.set(to);
    });
};
