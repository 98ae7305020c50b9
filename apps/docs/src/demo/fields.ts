export interface Flight {
  id: number;
  /** Minutes late on arrival. */
  delay: number;
  /** Miles. */
  distance: number;
  /** Minutes after midnight. */
  time: number;
}

/** Something about a flight that has a histogram. */
export interface Field {
  title: string;
  of(flight: Flight): number;
  /** The ends of the axis. The first and last bars also count the flights beyond them. */
  least: number;
  most: number;
  barWidth: number;
  tickWidth: number;
  /** The smallest move of a range. */
  step: number;
  format(value: number): string;
}

export const clock = (minutes: number): string =>
  [Math.floor(minutes / 60), minutes % 60].map((part) => `${part}`.padStart(2, "0")).join(":");

export const fields: readonly Field[] = [
  {
    title: "Delay in minutes",
    of: (flight) => flight.delay,
    least: -60,
    most: 180,
    barWidth: 5,
    tickWidth: 60,
    step: 1,
    format: String,
  },
  {
    title: "Distance in miles",
    of: (flight) => flight.distance,
    least: 0,
    most: 3000,
    barWidth: 50,
    tickWidth: 1000,
    step: 5,
    format: (miles) => miles.toLocaleString("en-GB"),
  },
  {
    title: "Time of day",
    of: (flight) => flight.time,
    least: 0,
    most: 24 * 60,
    barWidth: 30,
    tickWidth: 6 * 60,
    step: 5,
    format: clock,
  },
];

export function barCount({ least, most, barWidth }: Field): number {
  return (most - least) / barWidth;
}

/** The index of the bar that counts a value. */
export function barOf(field: Field, value: number): number {
  const bar = Math.floor((value - field.least) / field.barWidth);
  return Math.max(0, Math.min(bar, barCount(field) - 1));
}
