import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { parseHTML } from "linkedom";

/**
 * The links of a built site that lead to no page, or to no heading in it. VitePress itself checks
 * neither headings nor menus.
 */
export function findDeadLinks(folder: string): string[] {
  const root = pathToFileURL(join(folder, "/")).href;
  const targets = new Set<string>();
  const links: { page: string; href: string; target: string }[] = [];

  for (const page of readdirSync(folder, { recursive: true, encoding: "utf8" })) {
    if (!page.endsWith(".html")) continue;
    const url = pathToFileURL(join(folder, page)).href;
    const { document } = parseHTML(readFileSync(join(folder, page), "utf8"));
    targets.add(url);
    for (const { id } of document.querySelectorAll("[id]"))
      targets.add(new URL(`#${id}`, url).href);
    for (const anchor of document.querySelectorAll("a[href]")) {
      const href = anchor.getAttribute("href") ?? "";
      if (URL.canParse(href)) continue;
      const target = href.startsWith("/") ? new URL(`.${href}`, root) : new URL(href, url);
      if (target.pathname.endsWith("/")) target.pathname += "index.html";
      links.push({ page, href, target: target.href });
    }
  }
  return links
    .filter(({ target }) => !targets.has(target))
    .map(({ page, href }) => `${page}: ${href}`);
}
