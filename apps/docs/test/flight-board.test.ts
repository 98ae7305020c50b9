import { isRecent, recomputeBoard } from "flight-board";
import { readAirports, readFlights } from "flight-board/data";
import { expect, test } from "vitest";
import { browse } from "./browser.js";

const open = await browse("dist");
const flights = readFlights();
const airports = readAirports();

/** The text of the board's cells, worked out here with plain arrays. */
function recomputed(played, threshold) {
  const recent = flights.slice(0, played).filter((flight) => isRecent(flight, flights[played - 1]));
  return recomputeBoard(recent, airports, threshold).flatMap((line) => [
    `${line.code} ${line.city}`,
    `${line.flights}`,
    line.meanDelay.toFixed(1),
    `${line.worstDelay}`,
  ]);
}

const shown = (page) => page.locator(".flight-board tbody :is(th, td)").allInnerTexts();
const played = (page) => page.getByRole("progressbar").evaluate((bar) => bar.value);
const button = (page, name) => page.getByRole("button", { name, exact: true });

test("ends on the board that recomputing gives, at any threshold, and can start again", async () => {
  const page = await open("/flight-board.html");
  await button(page, "Replay").waitFor({ timeout: 100_000 });
  expect(await played(page)).toBe(20_000);
  expect(await shown(page)).toEqual(recomputed(20_000, 15));

  for (const threshold of [0, 180, 60]) {
    await page.getByRole("slider").fill(`${threshold}`);
    expect(await shown(page)).toEqual(recomputed(20_000, threshold));
  }
  expect(await page.getByRole("status").innerText()).toBe("The two boards agree.");
  const times = await page.locator(".flight-board dd b").allInnerTexts();
  expect(times.map((time) => Number.parseFloat(time) > 0)).toEqual([true, true]);

  await button(page, "Replay").click();
  await button(page, "Pause").click();
  expect(await played(page)).toBeLessThan(20_000);
  expect(await shown(page)).toEqual(recomputed(await played(page), 60));
});

test("waits for those who want less motion, and works by keyboard", async () => {
  const page = await open("/flight-board.html", { reducedMotion: "reduce" });
  const first = await played(page);
  await button(page, "Play").press("Enter");
  await expect.poll(() => played(page), { timeout: 30_000 }).toBeGreaterThan(first);

  await page.keyboard.press("Space");
  const paused = await played(page);
  await page.waitForTimeout(300);
  expect(await played(page)).toBe(paused);

  await page.keyboard.press("Tab");
  await page.keyboard.press("ArrowRight");
  await page.getByRole("slider", { name: "At least 20 min late" }).waitFor();
  expect(await shown(page)).toEqual(recomputed(paused, 20));
});
