import { readdirSync, readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { publicEntries } from "../../../config/entries.js";
import { browse, desktop, overflowOf, phone } from "./browser.js";

const openUnready = await browse("dist");

/** Menus and shortcuts work only once Vue has taken the page over. */
async function open(path, options) {
  const page = await openUnready(path, options);
  await page.waitForFunction(() => document.querySelector("#app").__vue_app__);
  return page;
}

const heading = (page, name) => page.getByRole("heading", { level: 1, name }).waitFor();
const manualPages = readdirSync("../../docs", { recursive: true })
  .filter((path) => path.endsWith(".md") && !/^(reference|index)/.test(path))
  .map((path) => `/${path.replaceAll("\\", "/").replace(/md$/, "html")}`);

test("leads from the home page to the manual and the reference", async () => {
  const page = await open("/");
  await page.getByRole("link", { name: "Get started" }).click();
  await heading(page, "Getting started");
  await page.getByRole("link", { name: "Reference", exact: true }).click();
  await page.getByRole("main").getByRole("link", { name: "@tendril/hashtable" }).click();
  await page
    .getByRole("main")
    .getByRole("link", { name: "HashTable", exact: true })
    .first()
    .click();
  await heading(page, "HashTable");
  await page.getByRole("heading", { name: "getOrInsertComputed()" }).waitFor();
});

test("reaches each page of the manual from a phone's menu, and each fits", async () => {
  const page = await open("/getting-started.html", phone);
  for (const path of manualPages) {
    const title = readFileSync(`../../docs${path.replace(/html$/, "md")}`, "utf8").match(
      /^# (.*)/,
    )[1];
    await page.getByRole("button", { name: "Menu" }).click();
    await page.locator(`.VPSidebar a[href="${path}"]`).click();
    await heading(page, title.replaceAll("`", ""));
    await page.waitForLoadState("networkidle");
    expect(await overflowOf(page), path).toBe(0);
    const broken = await page.locator("main img").evaluateAll(async (images) => {
      await Promise.allSettled(images.map((image) => image.decode()));
      return images.filter((image) => image.naturalWidth === 0).map((image) => image.src);
    });
    expect(broken).toEqual([]);
    if (await page.locator(".VPSidebar.open").count()) await page.keyboard.press("Escape");
  }
});

test.each([
  ["p-queue", "/coming-from.html#p-queue"],
  ["leftJoin", "/reference/@tendril/hashtable/functions/leftJoin.html#leftjoin"],
])("finds %s by searching from the keyboard", async (query, target) => {
  const page = await open("/");
  await page.keyboard.press("Control+k");
  await page.getByRole("searchbox").fill(query);
  await page.locator(`.VPLocalSearchBox a[href="${target}"]`).press("Enter");
  await page.waitForURL(`**${target}`);
});

describe("the reference", () => {
  const pages = readdirSync("../../docs/reference", { recursive: true })
    .filter((path) => path.endsWith(".md"))
    .map((path) => path.replaceAll("\\", "/"));

  test.each(publicEntries.map(({ name }) => name))(
    "has a page for each export of @tendril/%s",
    async (entry) => {
      const names = Object.keys(await import(`@tendril/${entry}`));
      const own = pages.filter((path) => path.startsWith(`@tendril/${entry}/`));
      expect(names).not.toEqual([]);
      expect(names.filter((name) => !own.some((path) => path.endsWith(`/${name}.md`)))).toEqual([]);
    },
  );

  test("names none of the insides", () => {
    const insides =
      /\b(Inspectable|TableFace|SyncQueue|Tracking|Probe|toStringTag)\b|core\/internal/;
    const read = (path) => readFileSync(`../../docs/reference/${path}`, "utf8");
    expect(pages.filter((path) => insides.test(read(path)))).toEqual([]);
  });
});

describe.each(Object.entries({ desktop, phone }))("on a %s", (device, options) => {
  test.each(["light", "dark"])("fits the window in %s, and leaves screenshots", async (scheme) => {
    const page = await open("/", { ...options, colorScheme: scheme, reducedMotion: "reduce" });
    expect(await page.locator("html.dark").count()).toBe(scheme === "dark" ? 1 : 0);
    for (const [name, path] of Object.entries({
      home: "/",
      demo: "/demo.html",
      board: "/flight-board.html",
      guide: "/coming-from.html",
      performance: "/performance.html",
      reference: "/reference/@tendril/hashtable/classes/HashTable.html",
    })) {
      await page.goto(path, { waitUntil: "networkidle" });
      for (const demo of await page.locator(".demo").all()) {
        await demo.locator("section").scrollIntoViewIfNeeded();
      }
      expect(await overflowOf(page), path).toBe(0);
      await page.screenshot({ path: `screenshots/${name}-${device}-${scheme}.png` });
    }
  });
});
