import type { Options } from "tsup";
import { clientDirective } from "./client-directive.js";
import { forwardTypes } from "./forward-types.js";
import { keepClassNames } from "./keep-class-names.js";
import { keepConstants } from "./keep-constants.js";

const target: Options = { target: "es2022", platform: "neutral" };

/** How everything that users install is built: the code, and one set of declarations. */
export function libraryBuilds(
  entry: Options["entry"],
  { watch, dts }: Options,
  { esbuildOptions, typesBanner = "" }: Pick<Options, "esbuildOptions"> & { typesBanner?: string },
): Options[] {
  const code: Options = {
    ...target,
    entry,
    format: ["esm", "cjs"],
    // The entries of a package must share one copy of its state, in CommonJS too.
    splitting: true,
    // Rollup then makes the CommonJS. tsup's own way turns each `?.` and `??` into closures.
    treeshake: true,
    plugins: [keepConstants, keepClassNames, forwardTypes, clientDirective],
    esbuildOptions(options, context) {
      // A bare import is there to steer the splitting, and has done so by the time it is dropped.
      options.logOverride = { "ignored-bare-import": "silent" };
      esbuildOptions?.(options, context);
    },
    // Minifiers shorten the globals, but not these.
    define: { "Number.POSITIVE_INFINITY": "Infinity", "Number.NaN": "NaN" },
    sourcemap: true,
    // An app that is running must not find the files gone.
    clean: !watch,
  };
  const declarations: Options = {
    ...target,
    entry,
    format: "esm",
    dts: {
      only: true,
      banner: `/// <reference lib="esnext.disposable" preserve="true" />\n${typesBanner}`,
    },
  };
  return dts === false ? [code] : [code, declarations];
}
