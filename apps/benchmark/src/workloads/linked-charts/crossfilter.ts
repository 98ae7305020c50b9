import crossfilter from "crossfilter2";
import { charts, type Dashboard } from "./charts.js";

/** A group ignores its own dimension's filter, so a move draws only the other two charts again. */
export const dashboard: Dashboard = (flights, show) => {
  const table = crossfilter(flights);
  const dimensions = charts.map((chart) => table.dimension(chart.fieldOf).filterRange(chart.range));
  const groups = charts.map((chart, index) => dimensions[index].group<number, number>(chart.barOf));

  function draw(index: number): void {
    const heights = new Array<number>(charts[index].bars).fill(0);
    for (const { key, value } of groups[index].all()) heights[key] = value;
    show(index, heights);
  }
  for (const index of charts.keys()) draw(index);

  return (range) => {
    dimensions[0].filterRange(range);
    draw(1);
    draw(2);
  };
};
