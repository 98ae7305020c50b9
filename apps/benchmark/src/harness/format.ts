import type { Figure } from "./statistics.js";
import type { TargetResult } from "./verdict.js";

const digits = new Intl.NumberFormat("en-US", { maximumSignificantDigits: 3 }).format;

function scaled(value: number, units: string[]): string {
  const step = units.findLastIndex((_, step) => step === 0 || value >= 0.9995 * 1000 ** step);
  return `${digits(value / 1000 ** step)} ${units[step]}`;
}

/** 1530 is "1.53 µs". */
export const formatTime = (nanoseconds: number): string =>
  scaled(nanoseconds, ["ns", "µs", "ms", "s"]);

/** 1530 is "1.53 kB". */
export const formatBytes = (bytes: number): string => scaled(bytes, ["B", "kB", "MB", "GB"]);

/** A case's memory, in all and for each of its rows: "4.7 MB, 47 B a row". */
export const formatMemory = (bytes: number, rows: number): string =>
  `${formatBytes(bytes)}, ${formatBytes(bytes / rows)} a row`;

/** Half the distance between the quartiles, as a share of the median: "±4%". */
export const formatSpread = ({ median, low, high }: Figure): string =>
  `±${Math.round((50 * (high - low)) / median)}%`;

/** 2.456 is "2.46×". */
export const formatTimes = (ratio: number): string => `${digits(ratio)}×`;

/** A ratio with its quartiles: "2.1× (2–2.3)". */
export const formatRatio = ({ median, low, high }: Figure): string =>
  `${formatTimes(median)} (${digits(low)}–${digits(high)})`;

/** A target's must or goal: "≥ 2×". */
export function formatBound(target: TargetResult, bound: "must" | "goal"): string {
  const value = target[bound];
  return value === undefined ? "" : `${target.atMost ? "≤" : "≥"} ${formatTimes(value)}`;
}
