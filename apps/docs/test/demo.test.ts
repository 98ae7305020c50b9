import { expect, test } from "vitest";
import { Feed } from "../src/demo/feed.js";
import loader from "../src/demo/flights.data.js";
import { withArrays } from "../src/demo/with-arrays.js";
import { withTendril } from "../src/demo/with-tendril.js";
import { browse, phone } from "./browser.js";

const openPage = await browse("dist");
const columns = loader.load();
const everyFlight = new Feed(columns);
everyFlight.advance(20_000);

const charts = [
  { title: "Delay in minutes", field: "delay", least: -60, most: 180, bar: 5 },
  { title: "Distance in miles", field: "distance", least: 0, most: 3000, bar: 50 },
  { title: "Time of day", field: "time", least: 0, most: 1440, bar: 30 },
];

/** What the page should show, worked out with none of its code. */
function recomputed(flights, ranges) {
  const inside = (ignored?) =>
    flights.filter((flight) =>
      charts.every(({ field, least, most }, index) => {
        const [from, to] = ranges[index];
        const value = flight[field];
        return (
          index === ignored || ((from === least || value >= from) && (to === most || value < to))
        );
      }),
    );
  const histograms = charts.map(({ field, least, most, bar }, index) => {
    const heights = new Array((most - least) / bar).fill(0);
    for (const flight of inside(index)) {
      heights[Math.floor((Math.min(Math.max(flight[field], least), most - 1) - least) / bar)]++;
    }
    return heights;
  });
  const matching = inside().sort((a, b) => b.delay - a.delay);
  return { histograms, matches: matching.length, list: matching.slice(0, 6) };
}

function shown(page) {
  return page.locator(".linked-histograms").evaluate((demo) => {
    const all = (parent, selector) => [...parent.querySelectorAll(selector)];
    const numbers = (text) => text.replaceAll(",", "").match(/-?\d+/g)?.map(Number) ?? [];
    const [matches, total] = numbers(demo.querySelector("header p").textContent);
    const figures = all(demo, "figure");
    return {
      total,
      ranges: figures.map((figure) => all(figure, "[role=slider]").map((end) => +end.ariaValueNow)),
      matches,
      histograms: figures.map((figure) =>
        all(figure, ".bars rect").map((bar) => numbers(bar.ariaLabel).at(-1)),
      ),
      list: all(demo, "tbody tr:not(:has([colspan]))").map((row) => {
        const [delay, distance, hour, minute] = numbers(
          [...row.cells].map((cell) => cell.textContent).join(" "),
        );
        return { delay, distance, time: 60 * hour + minute };
      }),
    };
  });
}

/** Compares the page with recomputing, and gives its ranges. */
async function checked(page) {
  const { total, ranges, ...answer } = await shown(page);
  expect(recomputed(everyFlight.flights.slice(0, total), ranges)).toMatchObject(answer);
  expect(answer.histograms.map((bars) => bars.length)).toEqual([48, 60, 48]);
  return ranges;
}

async function open(options = {}) {
  const page = await openPage("/demo.html", { reducedMotion: "reduce", ...options });
  await page.getByRole("slider").last().waitFor();
  return page;
}

/** A function from a value on a chart's axis to its point in the window. */
async function axisOf(page, index) {
  const { title, least, most } = charts[index];
  const figure = page.getByRole("figure", { name: title });
  await figure.evaluate((element) => element.scrollIntoView({ block: "center" }));
  const { x, y, width, height } = await figure.locator(".overlay").boundingBox();
  return (value) => ({ x: x + (width * (value - least)) / (most - least), y: y + height / 2 });
}

async function drag(page, index, from, to) {
  const [start, end] = [from, to].map(await axisOf(page, index));
  await page.mouse.move(start.x, start.y);
  await page.mouse.down();
  await page.mouse.move(end.x, end.y, { steps: 4 });
  await page.mouse.up();
}

/** A pointer lands on whole pixels, so it may miss a value by one of them. */
const near = (values, slack) =>
  values.map((value) => expect.toSatisfy((actual) => Math.abs(actual - value) <= slack));

test.each(["Tendril", "Plain arrays"])(
  "follows dragged ranges with %s, and times them",
  async (way) => {
    const page = await open();
    await page.getByRole("radiogroup").getByRole("radio", { name: way }).check();
    const lastMove = page.locator(".ways label:has(:checked) .last b");
    expect(await lastMove.innerText()).toBe("–");

    await drag(page, 0, 15, 120);
    expect((await checked(page))[0]).toEqual(near([15, 120], 1));
    await drag(page, 1, 1000, 700);
    expect((await checked(page))[1]).toEqual(near([200, 1200], 15));
    await drag(page, 2, 900, 600);
    expect((await checked(page))[2]).toEqual(near([600, 1260], 10));
    expect(await lastMove.innerText()).toMatch(/\d ms$/);

    await page.getByRole("button", { name: "Clear Distance" }).click();
    expect((await checked(page))[1]).toEqual([0, 3000]);
    await drag(page, 2, 200, 200);
    expect((await checked(page))[2]).toEqual([0, 1440]);
  },
);

test("takes in arriving flights, and keeps them across the switch", async () => {
  const page = await open({ reducedMotion: "no-preference" });
  for (const way of ["Tendril", "Plain arrays"]) {
    await page.getByRole("radiogroup").getByRole("radio", { name: way }).check();
    const { total } = await shown(page);
    await expect.poll(async () => (await shown(page)).total, { timeout: 30_000 }).not.toBe(total);
    await checked(page);
  }
  await page.getByRole("button", { name: "Pause" }).click();
  const { total } = await shown(page);
  await page.waitForTimeout(600);
  expect((await shown(page)).total).toBe(total);
});

test("works by touch and by keyboard, at a phone's width", async () => {
  const page = await open(phone);
  const at = await axisOf(page, 0);
  const screen = await page.context().newCDPSession(page);
  const touch = (type, ...touchPoints) =>
    screen.send("Input.dispatchTouchEvent", { type, touchPoints });
  await touch("touchStart", at(0));
  await touch("touchMove", at(30));
  await touch("touchMove", at(60));
  await touch("touchEnd");
  expect((await checked(page))[0]).toEqual(near([0, 60], 2));

  await page.getByRole("slider", { name: "Distance in miles, from" }).press("ArrowRight");
  await page.keyboard.press("Tab");
  await page.keyboard.press("PageDown");
  expect((await checked(page))[1]).toEqual([505, 1450]);
  await page.keyboard.press("Home");
  await page.getByRole("slider", { name: "Time of day, to" }).press("Home");
  await page.getByRole("slider", { name: "Delay in minutes, to" }).press("Home");
  expect((await checked(page))[1]).toEqual([505, 510]);
  await page.getByText("No flight is inside all three ranges.").waitFor();
});

test("goes round all 200,000 flights, and drops the oldest when it is full", () => {
  const rows = columns.delay.map(
    (delay, row) => `${delay} ${columns.distance[row]} ${columns.time[row]}`,
  );
  const fed = everyFlight.flights.map(
    ({ delay, distance, time }) => `${delay} ${distance} ${time}`,
  );
  expect(fed.sort().join()).toBe(rows.sort().join());

  const feed = new Feed(columns);
  const ranges = [0, 300, 600].map((from) => ({ from, to: from + 100 }));
  const dashboards = [withTendril, withArrays].map((way) => way(feed.flights, ranges));
  for (const count of [20_000, 50]) {
    const { arriving, leaving } = feed.advance(count);
    for (const dashboard of dashboards) dashboard.update(arriving, leaving);
  }
  expect(feed.flights.length).toBe(180_050);
  const expected = recomputed(feed.flights, ranges.map(Object.values));
  for (const dashboard of dashboards) expect(dashboard.read()).toEqual(expected);
});
