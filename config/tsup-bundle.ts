import { defineConfig } from "tsup";
import { libraryOptions } from "./tsup-options.js";

const packages = ["core", "hashtable", "observer", "property", "queue"];

/**
 * Builds the five packages into the root one, for installing from a git URL: `@tendril/core` becomes
 * `tendril/core`. The `paths` of the root tsconfig.json lead them all to one copy of core.
 */
export default defineConfig({
  ...libraryOptions,
  entry: {
    ...Object.fromEntries(
      packages.map((name) => [`${name}/index`, `packages/${name}/src/index.ts`]),
    ),
    "core/react/index": "packages/core/src/react.ts",
  },
  clean: true,
});
