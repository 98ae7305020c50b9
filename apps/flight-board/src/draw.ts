import { styleText } from "node:util";
import type { BoardLine } from "./records.js";
import { WINDOW_DAYS } from "./replay.js";

const TEXT_WIDTH = 55;
const dates = new Intl.DateTimeFormat("en-GB", { dateStyle: "long", timeZone: "UTC" });

function columns(airport: string, flights: string, mean: string, worst: string): string {
  const figures = [flights.padStart(7), mean.padStart(11), worst.padStart(9)];
  return `${airport.padEnd(25).slice(0, 25)} ${figures.join("")}  `;
}

function drawLine(line: BoardLine, barLength: number): string {
  const text = columns(
    `${line.code}  ${line.city ?? ""}`,
    `${line.flights}`,
    `${line.meanDelay?.toFixed(1)} min`,
    `${line.worstDelay} min`,
  );
  return text + styleText("yellow", "■".repeat(Math.round(barLength)));
}

/** The board as text, with bars that fit the terminal. */
export function drawBoard(lines: readonly BoardLine[], threshold: number, time?: number): string {
  const longestBar = Math.max(0, Math.min(process.stdout.columns || 80, 80) - TEXT_WIDTH - 1);
  return [
    styleText("bold", `US airports with the most flights delayed by ${threshold} minutes or more`),
    time === undefined ? "" : `in the ${WINDOW_DAYS} days to ${dates.format(time)}`,
    "",
    styleText("dim", columns("Airport", "Flights", "Mean", "Worst").trimEnd()),
    ...lines.map((line) => drawLine(line, (longestBar * line.flights) / lines[0].flights)),
  ].join("\n");
}
