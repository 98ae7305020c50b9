import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import type { Options } from "tsup";

const packages = fileURLToPath(new URL("../packages", import.meta.url));

/** The top-level names that any package declares with `let`, or as an enum. */
function variableNames(): Set<string> {
  const names = new Set<string>();
  for (const name of readdirSync(packages)) {
    const folder = join(packages, name, "src");
    for (const file of readdirSync(folder, { recursive: true, encoding: "utf8" })) {
      if (!file.endsWith(".ts")) continue;
      const source = readFileSync(join(folder, file), "utf8");
      for (const [, found] of source.matchAll(/^(?:export )?(?:let|enum) (\w+)/gm))
        names.add(found);
    }
  }
  return names;
}

const variables = variableNames();

/** When it bundles, esbuild turns each top-level `const` and class into a `var`. This turns them back. */
function restoreConstants(code: string): string {
  // esbuild adds digits to a name that two files use.
  return code.replace(/^var ((\w+?)\d*) =/gm, (declaration, name: string, stem: string) =>
    variables.has(name) || variables.has(stem) ? declaration : `const ${name} =`,
  );
}

/**
 * A declared function is a variable too. As a constant it is not hoisted, so code that runs while a
 * module loads must come after the functions that it calls. Nor can it be called with `new`.
 */
function fixFunctions(code: string): string {
  return code.replace(
    /^function (\w+)(\(.*\)) (\{\n[\s\S]*?^\})$/gm,
    (declaration, name: string, parameters: string, body: string) =>
      /\b(this|arguments)\b/.test(body) ? declaration : `const ${name} = ${parameters} => ${body};`,
  );
}

/** Writes each named whole number where it is used. A user's bundler does so only at the top of a file. */
function inlineNumbers(code: string): string {
  const numbers = new Map(
    Array.from(code.matchAll(/^const ([A-Z][A-Z_\d]+) = ([\de]+);$/gm), ([, name, value]) => [
      name,
      value,
    ]),
  );
  // A bare name in a line of imports or exports, or in its declaration, stays.
  return code.replace(/^ {2}.*[;{)]$/gm, (line) =>
    line.replace(/(?<![.\w"])[A-Z][A-Z_\d]+\b/g, (name) => numbers.get(name) ?? name),
  );
}

/** Makes top-level names constant. V8 must load and check a variable at every use, in hot paths too. */
export const keepConstants: NonNullable<Options["plugins"]>[number] = {
  name: "keep-constants",
  renderChunk(code, { path }) {
    if (!/\.c?js$/.test(path)) return;
    return { code: inlineNumbers(fixFunctions(restoreConstants(code))) };
  },
};
