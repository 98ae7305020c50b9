import { writeFileSync } from "node:fs";
import { basename } from "node:path";
import type { Options } from "tsup";

/**
 * Gives each CommonJS entry the declarations of its ES module. With a copy of its own, a class that
 * has private members would be two types, and a `.cts` file could not pass one to a `.mts` file.
 */
export const forwardTypes: NonNullable<Options["plugins"]>[number] = {
  name: "forward-types",
  buildEnd({ writtenFiles }) {
    for (const { name } of writtenFiles) {
      if (!name.endsWith(".cjs") || basename(name).startsWith("chunk-")) continue;
      const lines = [
        "// @ts-ignore Under node16, TypeScript objects to the ES module, but takes its types.",
        `export * from "./${basename(name, ".cjs")}.js";`,
      ];
      writeFileSync(name.replace(/\.cjs$/, ".d.cts"), `${lines.join("\n")}\n`);
    }
  },
};
