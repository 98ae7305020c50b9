import { existsSync } from "node:fs";
import { dirname, relative, resolve } from "node:path";
import type { MarkdownEnv, MarkdownRenderer } from "vitepress";

/**
 * The manual also links to files of the repository, which the site does not hold. This turns each
 * such link into its text, and throws if the file does not exist.
 */
export function unlinkRepositoryFiles(markdown: MarkdownRenderer, manual: string): void {
  markdown.core.ruler.push("repository-links", (state) => {
    const { path: page }: Partial<MarkdownEnv> = state.env;
    if (page === undefined) return;
    const tokens = state.tokens.flatMap((block) => block.children ?? []);
    for (const [index, token] of tokens.entries()) {
      const href = token.attrGet("href");
      if (!href?.startsWith("../")) continue;
      const file = resolve(dirname(page), href.replace(/#.*/, ""));
      if (!relative(manual, file).startsWith("..")) continue;
      if (!existsSync(file)) throw new Error(`${page} has a dead link to ${href}`);

      const close = tokens.slice(index).find(({ type }) => type === "link_close");
      Object.assign(token, { type: "text", content: "" });
      Object.assign(close ?? {}, { type: "text", content: "" });
    }
  });
}
