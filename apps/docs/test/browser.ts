import { existsSync } from "node:fs";
import { createServer } from "node:http";
import { delimiter, join } from "node:path";
import { chromium } from "playwright-core";
import sirv from "sirv";
import { afterAll, expect, onTestFinished } from "vitest";

export const desktop = { viewport: { width: 1280, height: 900 } };
export const phone = { viewport: { width: 360, height: 780 }, isMobile: true, hasTouch: true };

function findChromium() {
  const onPath = (process.env.PATH ?? "")
    .split(delimiter)
    .flatMap((folder) => ["chromium", "chromium-browser"].map((name) => join(folder, name)));
  const path = process.env.CHROMIUM_PATH || onPath.find((path) => existsSync(path));
  if (!path) throw new Error("Chromium is not on PATH. Install it, or set CHROMIUM_PATH.");
  return path;
}

/** Serves a folder on loopback, and starts a browser, until the test file ends. */
export async function browse(folder, headers = {}) {
  const files = sirv(folder, {
    setHeaders: (response) => response.setHeaders(new Headers(headers)),
  });
  const server = createServer(files);
  await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
  const baseURL = `http://127.0.0.1:${server.address().port}`;

  const browser = await chromium.launch({
    executablePath: findChromium(),
    args: [
      "--disable-gpu",
      "--disable-quic",
      "--no-first-run",
      "--disable-background-networking",
      "--disable-component-update",
      "--disable-sync",
    ],
  });
  afterAll(async () => {
    await browser.close();
    server.close();
  });

  /** Opens a page. The test fails if it logs an error or a warning, or asks another host for anything. */
  return async function open(path, options = {}) {
    const context = await browser.newContext({ baseURL, ...desktop, ...options });
    const problems: string[] = [];
    context.on("weberror", (event) => problems.push(String(event.error())));
    context.on("console", (message) => {
      if (["error", "warning"].includes(message.type())) {
        problems.push(`${message.text()} (${message.location().url})`);
      }
    });
    await context.route(
      (url) => url.origin !== baseURL,
      (route) => {
        problems.push(`Asked for ${route.request().url()}`);
        return route.abort();
      },
    );
    onTestFinished(async () => {
      await context.close();
      expect(problems).toEqual([]);
    });
    const page = await context.newPage();
    await page.goto(path, { waitUntil: "networkidle" });
    return page;
  };
}

/** By how many pixels the page is wider than the window. */
export async function overflowOf(page) {
  const width = await page.evaluate(() => document.documentElement.scrollWidth);
  return width - page.viewportSize().width;
}
