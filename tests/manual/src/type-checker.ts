import { join } from "node:path";
import ts from "typescript";
import { entries } from "../../../config/entries.js";
import { componentLanguageOf, type Translation } from "./components.js";
import { repository } from "./pages.js";
import type { Block, Sample } from "./samples.js";

/** What a user's project might have. It is narrower than the settings of the packages. */
const options: ts.CompilerOptions = {
  strict: true,
  target: ts.ScriptTarget.ES2022,
  lib: ["lib.es2022.d.ts", "lib.dom.d.ts"],
  types: ["node"],
  typeRoots: [join(repository, "node_modules/@types")],
  module: ts.ModuleKind.ESNext,
  moduleResolution: ts.ModuleResolutionKind.Bundler,
  moduleDetection: ts.ModuleDetectionKind.Force,
  jsx: ts.JsxEmit.ReactJSX,
  verbatimModuleSyntax: true,
  skipLibCheck: true,
  noEmit: true,
  paths: Object.fromEntries(entries.map(({ name, source }) => [`@tendril/${name}`, [source]])),
};

/**
 * Puts samples in one program, so that the libraries and the packages are read once.
 *
 * @returns A function that gives the errors in one of them, each with its line in the page.
 */
export async function createTypeChecker(
  samples: readonly Sample[],
): Promise<(sample: Sample) => string[]> {
  const files = new Map<string, Translation>();
  for (const { page, blocks } of samples) {
    for (const block of blocks) files.set(pathOf(page, block), await translate(page, block));
  }
  const program = ts.createProgram([...files.keys()], options, {
    ...ts.createCompilerHost(options),
    // The samples are in folders that do not exist.
    directoryExists: undefined,
    fileExists: (path) => files.has(path) || ts.sys.fileExists(path),
    getSourceFile(path, settings) {
      const code = files.get(path)?.code ?? ts.sys.readFile(path);
      return code === undefined ? undefined : ts.createSourceFile(path, code, settings);
    },
  });

  const errorsIn = (page: string, block: Block): string[] => {
    const file = program.getSourceFile(pathOf(page, block));
    if (file === undefined) throw new Error(`${page}: ${block.name} is not in the program`);
    // The lines of a translated component are not the author's, so its errors point at its fence.
    const lineOf = (offset: number): number =>
      componentLanguageOf(block.name) ? 0 : file.getLineAndCharacterOfPosition(offset).line + 1;
    return ts
      .getPreEmitDiagnostics(program, file)
      .filter(({ start = 0 }) => files.get(file.fileName)?.isAuthored(start))
      .map(({ start = 0, messageText }) => {
        const message = ts.flattenDiagnosticMessageText(messageText, "\n");
        return `${page}:${block.line + lineOf(start)}: ${message}`;
      });
  };
  return ({ page, blocks }) => blocks.flatMap((block) => errorsIn(page, block));
}

async function translate(page: string, block: Block): Promise<Translation> {
  const path = pathOf(page, block).replace(/\.ts$/, "");
  const translation = componentLanguageOf(block.name)?.toTypeScript(block.code, path);
  return translation ?? { code: block.code, isAuthored: () => true };
}

/** A place from which the dependencies of this package can be imported. */
function pathOf(page: string, { name }: Block): string {
  const file = componentLanguageOf(name) ? `${name}.ts` : name;
  return join(repository, "tests/manual/.samples", page, file).replaceAll("\\", "/");
}
