import { fileURLToPath } from "node:url";
import { buildSync } from "esbuild";

/** One script of `code` and what it imports, by paths from core's source folder. */
export function bundle(code, options?) {
  const resolveDir = fileURLToPath(new URL("../../src", import.meta.url));
  const stdin = { contents: code, resolveDir };
  return buildSync({ stdin, bundle: true, target: "es2022", write: false, ...options })
    .outputFiles[0].text;
}
