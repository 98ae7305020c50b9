import { readdirSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

export const repository: string = fileURLToPath(new URL("../../..", import.meta.url));

/** The packages' names, without the scope. */
export const packageNames: string[] = readdirSync(join(repository, "packages"));

/** Where `npm run tarballs` leaves a package. */
export function tarballOf(name: string): string {
  return join(repository, "tarballs", `tendril-${name}.tgz`);
}
