import { defineConfig } from "tsup";
import { publicEntries } from "./entries.js";
import { libraryBuilds } from "./tsup-options.js";

const entries = Object.fromEntries(
  publicEntries.map(({ name, source }) => [`${name}/index`, source]),
);

/**
 * Builds all the packages into the root one, for installing from a git URL: `@tendril/core` becomes
 * `tendril/core`. The `paths` of the root tsconfig.json lead them all to one copy of core. What they
 * import from outside is not bundled, so the root package.json depends on it too.
 */
export default defineConfig((flags) =>
  // TypeScript can name a type of core in a user's declarations only if it has loaded core's entry.
  libraryBuilds(entries, flags, { typesBanner: 'import "tendril/core";' }),
);
