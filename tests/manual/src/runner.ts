import { execFile } from "node:child_process";
import { mkdir, mkdtemp, rm, writeFile } from "node:fs/promises";
import { join, parse } from "node:path";
import { promisify } from "node:util";
import { build, type Plugin } from "esbuild";
import { componentLanguageOf } from "./components.js";
import { repository } from "./pages.js";
import { builtName, type Sample } from "./samples.js";

const scratch = join(repository, "tests/manual/.samples");

/** Bundles Tendril from its source. Every other package is left for Node to load. */
const packages: Plugin = {
  name: "packages",
  setup({ onResolve }) {
    onResolve({ filter: /^[@a-z]/ }, ({ path }) => {
      const [scope, name, entry = "index"] = path.split("/");
      return scope === "@tendril"
        ? { path: join(repository, "packages", name, "src", `${entry}.ts`), sideEffects: false }
        : { external: true };
    });
  },
};

/**
 * Runs a sample in a process of its own, and gives the lines that it printed.
 *
 * @throws If it fails, writes to stderr or does not end.
 */
export async function runSample(sample: Sample, timeout = 30_000): Promise<string[]> {
  await mkdir(scratch, { recursive: true });
  const folder = await mkdtemp(join(scratch, "run-"));
  try {
    await buildInto(folder, sample);
    const { stdout, stderr } = await promisify(execFile)(
      process.execPath,
      [...nodeOptionsFor(sample), builtName(sample.entry)],
      { cwd: folder, timeout, env: { ...process.env, FORCE_COLOR: "0", NO_COLOR: undefined } },
    ).catch((error) => {
      throw error.killed ? new Error(`The sample did not end within ${timeout} ms`) : error;
    });
    if (stderr !== "") throw new Error(`The sample wrote to stderr:\n${stderr}`);
    const lines = stdout.split("\n").map((line) => line.trimEnd());
    return lines.at(-1) === "" ? lines.slice(0, -1) : lines;
  } finally {
    await rm(folder, { recursive: true });
  }
}

/** A sample gets the IndexedDB or the document that it needs. Svelte must be told of a browser too. */
function nodeOptionsFor({ blocks }: Sample): string[] {
  const has = (pattern: RegExp): boolean => blocks.some(({ name }) => pattern.test(name));
  const stores = blocks.some(({ code }) => code.includes("@tendril/persist/indexeddb"));
  return [
    ...(stores ? ["--import", "fake-indexeddb/auto"] : []),
    ...(has(/\.(tsx|vue|svelte)$/) ? ["--import", new URL("dom.js", import.meta.url).href] : []),
    ...(has(/\.svelte$/) ? ["--conditions=browser"] : []),
  ];
}

/** Builds every block, not only the entry, because any of them may be started as a worker. */
async function buildInto(folder: string, { blocks }: Sample): Promise<void> {
  for (const { name, code } of blocks) {
    const compiled = await componentLanguageOf(name)?.compile(code, name);
    await writeFile(join(folder, name), compiled ?? code);
  }
  await build({
    entryPoints: blocks.map((block) => ({
      in: join(folder, block.name),
      out: parse(builtName(block)).name,
    })),
    outdir: folder,
    bundle: true,
    format: "esm",
    platform: "node",
    target: "es2022",
    jsx: "automatic",
    loader: { ".vue": "ts", ".svelte": "js" },
    keepNames: true,
    logLevel: "silent",
    plugins: [packages],
  });
}
