import { readFileSync } from "node:fs";
import { defineConfig } from "tsup";

const manifest: { exports: Record<string, unknown> } = JSON.parse(
  readFileSync("package.json", "utf8"),
);

/** Builds the package in the working directory: one entry for each of its exports. */
export default defineConfig(({ watch }) => ({
  entry: Object.keys(manifest.exports)
    .filter((path) => path !== "./package.json")
    .map((path) => `src/${path === "." ? "index" : path.slice(2)}.ts`),
  format: ["esm", "cjs"],
  target: "es2022",
  platform: "neutral",
  // The entries of a package must share one copy of its state, in CommonJS too.
  splitting: true,
  sourcemap: true,
  clean: !watch,
  dts: { banner: '/// <reference lib="esnext.disposable" preserve="true" />' },
}));
