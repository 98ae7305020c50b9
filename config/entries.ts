import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

const packages = fileURLToPath(new URL("../packages", import.meta.url));

/** A module that a package exports. */
export interface Entry {
  /** What follows `@tendril/` in an import: `core`, or `core/react`. */
  readonly name: string;
  /** The path of its source. */
  readonly source: string;
}

/** The entries of every package, from their export maps. */
export const entries: readonly Entry[] = readdirSync(packages).flatMap((folder) => {
  const manifest = JSON.parse(readFileSync(join(packages, folder, "package.json"), "utf8"));
  return Object.keys(manifest.exports)
    .filter((path) => path !== "./package.json")
    .map((path) => ({
      name: folder + path.slice(1),
      source: join(packages, folder, "src", `${path === "." ? "index" : path.slice(2)}.ts`),
    }));
});

/** Those that are promised to users. */
export const publicEntries: readonly Entry[] = entries.filter(
  ({ name }) => !name.endsWith("/internal"),
);
