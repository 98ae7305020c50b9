import { join } from "node:path";
import typescript from "typescript";
import type { Project } from "./project.js";

/** The errors that a strict project with these settings finds, in the libraries' types too. */
export function typeErrors(
  { folder }: Project,
  files: string[],
  settings: object,
  ts: typeof typescript = typescript,
): string[] {
  const compilerOptions = { strict: true, target: "ES2022", types: [], noEmit: true, ...settings };
  const { options, errors } = ts.convertCompilerOptionsFromJson(
    { ...compilerOptions, skipDefaultLibCheck: true },
    folder,
  );
  const program = ts.createProgram(
    files.map((file) => join(folder, file)),
    options,
  );
  return [...errors, ...ts.getPreEmitDiagnostics(program)].map(
    ({ file, messageText }) =>
      `${file?.fileName}: ${ts.flattenDiagnosticMessageText(messageText, "\n")}`,
  );
}
