import type { Flight } from "../new-question/flights.js";

/** From the first number up to, but not including, the second. */
export type Range = [from: number, to: number];

/** A histogram of one field, and the range of it that is selected at first. */
export interface Chart {
  fieldOf(flight: Flight): number;
  barOf(value: number): number;
  bars: number;
  range: Range;
}

export const charts: Chart[] = [
  {
    fieldOf: (flight) => flight.distance,
    barOf: (miles) => Math.min(Math.floor(miles / 50), 39),
    bars: 40,
    range: [400, 1000],
  },
  {
    fieldOf: (flight) => flight.delay,
    barOf: (minutes) => Math.max(0, Math.min(Math.floor(minutes / 10) + 6, 20)),
    bars: 21,
    range: [-10, 60],
  },
  { fieldOf: (flight) => flight.hour, barOf: (hour) => hour, bars: 24, range: [8, 20] },
];

/**
 * Loads the flights and builds the charts. It calls `show` with a chart's index and the heights of
 * its bars, now and whenever they change, and returns a function that moves the first chart's range.
 */
export type Dashboard = (
  flights: Flight[],
  show: (chart: number, heights: number[]) => void,
) => (range: Range) => void;

/** The heights of every chart's bars, worked out plainly, with the first chart's range moved. */
export function recount(flights: Flight[], moved: Range): number[][] {
  const ranges = charts.map(({ range }, index) => (index === 0 ? moved : range));
  return charts.map((chart) => {
    const heights = new Array<number>(chart.bars).fill(0);
    for (const flight of flights) {
      const isSelected = charts.every((other, index) => {
        const value = other.fieldOf(flight);
        return other === chart || (value >= ranges[index][0] && value < ranges[index][1]);
      });
      if (isSelected) heights[chart.barOf(chart.fieldOf(flight))]++;
    }
    return heights;
  });
}
