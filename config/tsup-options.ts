import type { Options } from "tsup";
import { keepConstants } from "./keep-constants.js";

/** How everything that users install is built. */
export const libraryOptions: Options = {
  format: ["esm", "cjs"],
  target: "es2022",
  platform: "neutral",
  // The entries of a package must share one copy of its state, in CommonJS too.
  splitting: true,
  // Rollup then makes the CommonJS. tsup's own way turns each `?.` and `??` into closures.
  treeshake: true,
  plugins: [keepConstants],
  sourcemap: true,
  dts: { banner: '/// <reference lib="esnext.disposable" preserve="true" />' },
};
