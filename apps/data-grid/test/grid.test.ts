import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { browse, desktop, overflowOf, phone } from "../../docs/test/browser.js";

const openPage = await browse("dist");

const original = readFileSync("node_modules/vega-datasets/data/zipcodes.csv", "utf8")
  .trim()
  .split(/\r?\n/)
  .slice(1)
  .map((line) => {
    const [zip, , , city, state, county] = line.split(",");
    return { zip, city, county, state };
  });

async function open(options?) {
  const page = await openPage("/", options);
  await page.locator("td").first().waitFor();
  return page;
}

const button = (page, name) => page.getByRole("button", { name, exact: true });
const chooseState = (page, state) => page.locator("nav button", { hasText: state }).click();
const status = (page, text) => page.locator("output[aria-busy=false]", { hasText: text }).waitFor();

function shown(page) {
  return page.evaluate(() => ({
    total: document.querySelector("table").ariaRowCount - 1,
    rows: [...document.querySelectorAll("tbody tr")].map((row) => ({
      index: row.ariaRowIndex - 2,
      cells: [...row.cells].map((cell) => cell.textContent),
    })),
    counts: [...document.querySelectorAll("nav button")].map((button) => button.textContent),
  }));
}

/** Compares the page with plain arrays, and gives the codes of the rows that it has drawn. */
async function checked(
  page,
  { text = "", state = "", column = "zip", isReversed = false, edits = [] } = {},
) {
  const keyOf = (place) => place[column].toLowerCase();
  const found = original
    .map((place) => edits.find(({ zip }) => zip === place.zip) ?? place)
    .filter(({ zip, city }) => zip.startsWith(text) || city.toLowerCase().startsWith(text));
  const expected = found
    .filter((place) => !state || place.state === state)
    .sort((a, b) => (keyOf(a) < keyOf(b) ? -1 : +(keyOf(a) > keyOf(b))));
  if (isReversed) expected.reverse();
  const countIn = (state) =>
    found.filter((place) => state === "All" || place.state === state).length;
  const states = new Set(["All", state || "All", ...found.map((place) => place.state)]);

  const { total, rows, counts } = await shown(page);
  expect(total).toBe(expected.length);
  expect(rows.length).toBeGreaterThanOrEqual(Math.min(total, 15));
  expect(rows.length).toBeLessThan(40);
  expect(rows.map(({ cells }) => cells)).toEqual(
    rows.map(({ index }) => Object.values(expected[index])),
  );
  expect(counts.sort()).toEqual(
    [...states].map((state) => `${state} ${countIn(state).toLocaleString("en")}`).sort(),
  );
  return rows.map(({ cells }) => cells[0]);
}

async function edit(page, zip, fields) {
  await button(page, `Edit ${zip}`).click();
  for (const [label, text] of Object.entries(fields))
    await page.getByRole("textbox", { name: label }).fill(text);
  await page.keyboard.press("Enter");
}

test("scrolls, searches, filters and sorts as plain arrays do", async () => {
  const page = await open();
  expect((await checked(page))[0]).toBe("00501");
  await page.locator(".grid").evaluate((grid) => grid.scrollTo(0, grid.scrollHeight));
  await button(page, "Edit 99950").waitFor();
  await checked(page);

  const search = page.getByRole("searchbox");
  await search.fill("00");
  await button(page, "Edit 00501").waitFor();
  await checked(page, { text: "00" });
  await search.fill(" SPRING");
  await checked(page, { text: "spring" });
  await chooseState(page, "TX");
  await checked(page, { text: "spring", state: "TX" });
  await button(page, "County").click();
  await checked(page, { text: "spring", state: "TX", column: "county" });
  await search.fill("springx");
  expect(await checked(page, { text: "springx", state: "TX" })).toEqual([]);
  await page.getByText("No place matches.").waitFor();

  await search.fill("");
  await checked(page, { state: "TX", column: "county" });
  await chooseState(page, "All");
  await button(page, "City").click();
  await checked(page, { column: "city" });
  await page.locator("th button", { hasText: "City" }).press("Enter");
  await checked(page, { column: "city", isReversed: true });
});

test("edits, undoes and redoes, and has the edits after a reload", async () => {
  const page = await open();
  const moved = { ...original[0], city: "Zzyzx <b>", state: "CA" };
  const renamed = { ...original[1], county: "Nassau" };
  await edit(page, "00501", { City: "Zzyzx <b> ", State: "ca" });
  await status(page, "1 edited");
  await edit(page, "00544", { County: "Nassau" });
  await status(page, "2 edited");
  await checked(page, { edits: [moved, renamed] });

  await page.getByRole("searchbox").fill("zz");
  expect(await checked(page, { text: "zz", edits: [moved] })).toEqual(["00501"]);
  await button(page, "Undo").click();
  await button(page, "Undo").click();
  expect(await checked(page, { text: "zz" })).toEqual([]);
  expect(await button(page, "Undo").isDisabled()).toBe(true);
  await button(page, "Redo").click();
  await status(page, "1 edited");

  await page.reload();
  await status(page, "1 edited");
  await checked(page, { edits: [moved] });
});

test("follows a state that loses its only place, and gets it back", async () => {
  const page = await open();
  await chooseState(page, "AS");
  await edit(page, "96799", { State: "HI" });
  await page.getByText("No place matches.").waitFor();
  await button(page, "Undo").click();
  expect(await checked(page, { state: "AS" })).toEqual(["96799"]);
});

test("says when an edit cannot be saved, and saves it later", async () => {
  const page = await open();
  await page.evaluate(() => {
    const { transaction } = IDBDatabase.prototype;
    IDBDatabase.prototype.transaction = () => {
      throw new Error("The disk is full");
    };
    window.makeRoom = () => Object.assign(IDBDatabase.prototype, { transaction });
    // With no onError, persist also warns, and a warning would fail the test.
    console.warn = () => {};
  });
  await edit(page, "00501", { City: "Elsewhere" });
  expect(await page.getByRole("alert").innerText()).toMatch(/Not saved.*The disk is full/);
  await page.evaluate(() => void window.makeRoom());
  await status(page, "1 edited");
});

test("keeps nothing from a form that is invalid, cancelled or unchanged", async () => {
  const page = await open();
  await edit(page, "00501", { City: " " });
  await page.getByRole("textbox", { name: "City" }).fill("Elsewhere");
  await page.getByRole("textbox", { name: "State" }).fill("New York");
  await button(page, "Save").click();
  await button(page, "Cancel").click();
  await edit(page, "00501", {});
  await page.locator("dialog").waitFor({ state: "detached" });
  expect(await button(page, "Undo").isDisabled()).toBe(true);
  await checked(page);
});

test("says why it cannot start, when the browser refuses storage", async () => {
  const page = await open();
  await page.addInitScript(() => {
    indexedDB.open = () => {
      throw new Error("Storage is blocked");
    };
  });
  await page.reload();
  expect(await page.getByRole("alert").innerText()).toMatch(/could not start.*Storage is blocked/);
});

describe.each(Object.entries({ desktop, phone }))("on a %s", (device, options) => {
  test("fits the window, and leaves screenshots", async () => {
    const page = await open(options);
    for (const colorScheme of ["light", "dark"]) {
      await page.emulateMedia({ colorScheme });
      await page.screenshot({ path: `screenshots/grid-${device}-${colorScheme}.png` });
    }
    await button(page, "Edit 00601").click();
    await page.screenshot({ path: `screenshots/editor-${device}.png` });
    expect(await overflowOf(page)).toBe(0);
  });
});
