import { createRequire } from "node:module";
import { extname } from "node:path";
import ts from "typescript";

/** TypeScript that stands for a block when it is checked. */
export interface Translation {
  readonly code: string;
  /** Whether an error at this offset is the author's. Generated code may have errors of its own. */
  isAuthored(offset: number): boolean;
}

/** A language of single-file components. Its compilers are slow to load, so they load on first use. */
interface ComponentLanguage {
  toTypeScript(code: string, path: string): Promise<Translation>;
  /** Gives TypeScript or JavaScript that esbuild can build. */
  compile(code: string, path: string): Promise<string>;
}

const { resolve } = createRequire(import.meta.url);

const vue: ComponentLanguage = {
  async toTypeScript(code, path) {
    const core = await import("@vue/language-core");
    const options = core.getDefaultCompilerOptions(3.5, "vue", true);
    const plugin = core.createVueLanguagePlugin<string>(ts, {}, options, (name) => name);
    const root = plugin.createVirtualCode?.(path, "vue", ts.ScriptSnapshot.fromString(code), {
      getAssociatedScript: () => undefined,
    });
    const script = root && [...core.forEachEmbeddedCode(root)].find(({ id }) => id === "script_ts");
    if (script === undefined) throw new Error(`${path} needs <script setup lang="ts">`);
    const map = new core.SourceMap(script.mappings);
    return {
      code: script.snapshot.getText(0, script.snapshot.getLength()),
      isAuthored: (offset) => !map.toSourceLocation(offset, core.isDiagnosticsEnabled).next().done,
    };
  },
  async compile(code, path) {
    const { compileScript, parse } = await import("vue/compiler-sfc");
    const { descriptor, errors } = parse(code, { filename: path });
    if (errors.length > 0) throw errors[0];
    return compileScript(descriptor, { id: path, inlineTemplate: true }).content;
  },
};

const svelte: ComponentLanguage = {
  async toTypeScript(code, path) {
    const { svelte2tsx } = await import("svelte2tsx");
    const references = ["svelte-shims-v4.d.ts", "svelte-jsx-v4.d.ts"].map(
      (name) => `/// <reference path=${JSON.stringify(resolve(`svelte2tsx/${name}`))} />\n`,
    );
    const script = svelte2tsx(code, { filename: path, isTsFile: true, mode: "ts" });
    return { code: references.join("") + script.code, isAuthored: () => true };
  },
  async compile(code, path) {
    const { compile } = await import("svelte/compiler");
    const { js, warnings } = compile(code, { filename: path });
    if (warnings.length > 0) throw new Error(`${path}: ${warnings[0].message}`);
    return js.code;
  },
};

const languages: Record<string, ComponentLanguage> = { ".vue": vue, ".svelte": svelte };

/** The language of a file, if it is a component. */
export function componentLanguageOf(name: string): ComponentLanguage | undefined {
  return languages[extname(name)];
}
