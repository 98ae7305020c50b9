import { readFileSync } from "node:fs";
import { defineConfig } from "tsup";
import { libraryOptions } from "./tsup-options.js";

const manifest: { exports: Record<string, unknown> } = JSON.parse(
  readFileSync("package.json", "utf8"),
);

/** Builds the package in the working directory: one entry for each of its exports. */
export default defineConfig(({ watch }) => ({
  ...libraryOptions,
  entry: Object.keys(manifest.exports)
    .filter((path) => path !== "./package.json")
    .map((path) => `src/${path === "." ? "index" : path.slice(2)}.ts`),
  // An app that is running must not find the files gone.
  clean: !watch,
}));
