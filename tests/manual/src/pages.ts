import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join, sep } from "node:path";
import { fileURLToPath } from "node:url";

export const repository: string = fileURLToPath(new URL("../../..", import.meta.url));

export interface Page {
  /** From the root of the repository, with forward slashes. */
  readonly path: string;
  readonly markdown: string;
}

/**
 * The READMEs of the repository and its packages, and docs/. The reference is generated, and the
 * tutorial needs a browser, so apps/data-grid tests it.
 */
export function readPages(): Page[] {
  const readmes = list("packages", false).map((folder) => `${folder}/README.md`);
  const docs = list("docs", true).filter(
    (path) =>
      path.endsWith(".md") && !/^docs\/(reference\/|tutorial\.md)|\/node_modules\//.test(path),
  );
  return ["README.md", ...readmes, ...docs]
    .filter((path) => existsSync(join(repository, path)))
    .map((path) => ({ path, markdown: readFileSync(join(repository, path), "utf8") }));
}

function list(folder: string, recursive: boolean): string[] {
  return readdirSync(join(repository, folder), { recursive, encoding: "utf8" })
    .map((name) => `${folder}/${name.replaceAll(sep, "/")}`)
    .sort();
}
