import { defineConfig } from "tsup";
import { libraryBuilds } from "./tsup-options.js";

const packages = ["core", "hashtable", "observer", "property", "queue"];

const entries = {
  ...Object.fromEntries(packages.map((name) => [`${name}/index`, `packages/${name}/src/index.ts`])),
  "core/react/index": "packages/core/src/react.ts",
};

/**
 * Builds the five packages into the root one, for installing from a git URL: `@tendril/core` becomes
 * `tendril/core`. The `paths` of the root tsconfig.json lead them all to one copy of core.
 */
export default defineConfig((flags) => libraryBuilds(entries, flags));
