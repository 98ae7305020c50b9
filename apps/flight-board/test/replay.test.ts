import { replay } from "flight-board";
import { expect, test } from "vitest";

const DAY = 86_400_000;

test("keeps only the flights less than 30 days older than the newest", () => {
  const times = [0, 1, 30 * DAY - 1, 30 * DAY, 90 * DAY];
  const table = new Map();
  const steps = replay(
    times.map((time) => ({ time, origin: "ORD", delay: 0 })),
    table,
  );
  const kept = Array.from(steps, () => [...table.keys()]);
  expect(kept).toEqual([[0], [0, 1], [0, 1, 2], [1, 2, 3], [4]]);
});
