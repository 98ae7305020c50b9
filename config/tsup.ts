import { readFileSync } from "node:fs";
import { basename } from "node:path";
import { defineConfig } from "tsup";
import { shortenNames } from "./short-names.js";
import { libraryBuilds } from "./tsup-options.js";

const manifest: { exports: Record<string, unknown> } = JSON.parse(
  readFileSync("package.json", "utf8"),
);

const entries = Object.keys(manifest.exports)
  .filter((path) => path !== "./package.json")
  .map((path) => `src/${path === "." ? "index" : path.slice(2)}.ts`);

/** Builds the package in the working directory: one entry for each of its exports. */
export default defineConfig((flags) =>
  libraryBuilds(entries, flags, { esbuildOptions: shortenNames(basename(process.cwd())) }),
);
