import { join } from "node:path";
import ts from "typescript";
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
  paths: {
    "@tendril/core/*": [join(repository, "packages/core/src/*.ts")],
    "@tendril/*": [join(repository, "packages/*/src/index.ts")],
  },
};

/** Checks samples with one program, so that the libraries and the packages are read once. */
export class TypeChecker {
  readonly #program: ts.Program;

  constructor(samples: readonly Sample[]) {
    const files = new Map(
      samples.flatMap(({ page, blocks }) =>
        blocks.map((block) => [pathOf(page, block), block.code] as const),
      ),
    );
    const host: ts.CompilerHost = {
      ...ts.createCompilerHost(options),
      // The samples are in folders that do not exist.
      directoryExists: undefined,
      fileExists: (path) => files.has(path) || ts.sys.fileExists(path),
      getSourceFile(path, settings) {
        const code = files.get(path) ?? ts.sys.readFile(path);
        return code === undefined ? undefined : ts.createSourceFile(path, code, settings);
      },
    };
    this.#program = ts.createProgram([...files.keys()], options, host);
  }

  /** The errors in a sample, each with its line in the page. */
  errorsIn({ page, blocks }: Sample): string[] {
    return blocks.flatMap((block) => {
      const file = this.#program.getSourceFile(pathOf(page, block));
      if (file === undefined) throw new Error(`${page}: ${block.name} is not in the program`);
      return ts.getPreEmitDiagnostics(this.#program, file).map(({ start = 0, messageText }) => {
        const line = block.line + file.getLineAndCharacterOfPosition(start).line + 1;
        return `${page}:${line}: ${ts.flattenDiagnosticMessageText(messageText, "\n")}`;
      });
    });
  }
}

/** A place from which the dependencies of this package can be imported. */
function pathOf(page: string, block: Block): string {
  return join(repository, "tests/manual/.samples", page, block.name).replaceAll("\\", "/");
}
