import { mkdtempSync, rmSync } from "node:fs";
import { createServer } from "node:http";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { build } from "esbuild";
import { chromium } from "playwright-core";
import sirv from "sirv";
import { afterAll, expect, onTestFinished } from "vitest";
import { launchOptions } from "#testing/chromium";

export const desktop = { viewport: { width: 1280, height: 900 } };
export const phone = { viewport: { width: 360, height: 780 }, isMobile: true, hasTouch: true };

/** Bundles test/pages into a folder, which lasts until the test file ends. */
export async function buildPages() {
  const outdir = mkdtempSync(join(tmpdir(), "tendril-pages-"));
  afterAll(() => rmSync(outdir, { recursive: true }));
  await build({
    entryPoints: ["test/pages/*"],
    loader: { ".html": "copy" },
    bundle: true,
    format: "esm",
    outdir,
  });
  return outdir;
}

/** Serves a folder on loopback until the test file ends, and gives its address. */
export async function serve(folder, headers = {}) {
  const files = sirv(folder, {
    setHeaders: (response) => response.setHeaders(new Headers(headers)),
  });
  const server = createServer(files);
  await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
  afterAll(() => void server.close());
  return `http://127.0.0.1:${server.address().port}`;
}

/** Starts a browser whose storage is on disk. `kill` ends it with no chance to tidy up. */
export async function launchWithProfile(folder) {
  const context = await chromium.launchPersistentContext(folder, launchOptions());
  const devtools = await context.browser().newBrowserCDPSession();
  const { processInfo } = await devtools.send("SystemInfo.getProcessInfo");
  const { id } = processInfo.find(({ type }) => type === "browser");
  async function kill() {
    const closed = context.waitForEvent("close");
    // Playwright starts it as the leader of a group, which holds the storage process too.
    process.kill(-id, "SIGKILL");
    await closed;
  }
  return { page: await context.newPage(), kill };
}

/** Serves a folder, and starts a browser, until the test file ends. */
export async function browse(folder, headers = {}) {
  const baseURL = await serve(folder, headers);
  const browser = await chromium.launch(launchOptions());
  afterAll(() => browser.close());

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
