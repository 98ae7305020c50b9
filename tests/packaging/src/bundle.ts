import { type BuildOptions, build } from "esbuild";
import type { Project } from "./project.js";

/** Bundles a module for browsers, which fails if anything in it imports from Node. */
export async function bundle(
  { folder }: Project,
  contents: string,
  options: BuildOptions = {},
): Promise<string> {
  const { outputFiles } = await build({
    stdin: { contents, resolveDir: folder },
    absWorkingDir: folder,
    bundle: true,
    platform: "browser",
    format: "esm",
    minifySyntax: true,
    minifyWhitespace: true,
    logLevel: "silent",
    ...options,
    write: false,
  });
  return outputFiles[0].text;
}
