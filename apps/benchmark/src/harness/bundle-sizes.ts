import { fileURLToPath } from "node:url";
import { gzipSync } from "node:zlib";
import { build } from "esbuild";
import { type Verdict, verdictOf } from "./verdict.js";

/** What some imports add to a user's bundle, in bytes. */
export interface BundleSize {
  name: string;
  bytes: number;
  must: number;
  goal: number;
  verdict: Verdict;
  peers: { name: string; bytes: number }[];
}

/** The names imported from each package. */
type Imports = Record<string, string>;

const core = { "@tendril/core": "signal, computed, effect, batch" };

const bundles: { name: string; ours: Imports; peers: Imports; must: number; goal: number }[] = [
  {
    name: "signal, computed, effect and batch",
    ours: core,
    peers: {
      "alien-signals": "signal, computed, effect, startBatch, endBatch",
      "@preact/signals-core": "signal, computed, effect, batch",
      "@vue/reactivity": "shallowRef, computed, effect",
    },
    must: 4700,
    goal: 3000,
  },
  {
    name: "those with HashTable, filter, aggregate, sum and sortBy",
    ours: { ...core, "@tendril/hashtable": "HashTable, filter, aggregate, sum, sortBy" },
    peers: { mobx: "observable, computed, autorun, runInAction" },
    must: 22_000,
    goal: 15_000,
  },
];

async function gzippedBytes(imports: Imports): Promise<number> {
  const lines = Object.entries(imports).map(([from, names]) => `export {${names}} from "${from}";`);
  const { outputFiles } = await build({
    stdin: {
      contents: lines.join("\n"),
      resolveDir: fileURLToPath(new URL(".", import.meta.url)),
    },
    bundle: true,
    minify: true,
    format: "esm",
    target: "es2022",
    define: { "process.env.NODE_ENV": '"production"' },
    write: false,
  });
  return gzipSync(outputFiles[0].contents, { level: 9 }).length;
}

/** Bundles each set of imports for a browser, as a user's production build would. */
export function measureBundles(): Promise<BundleSize[]> {
  return Promise.all(
    bundles.map(async ({ name, ours, peers, must, goal }) => {
      const bytes = await gzippedBytes(ours);
      const peerSizes = Object.entries(peers).map(async ([name, names]) => ({
        name,
        bytes: await gzippedBytes({ [name]: names }),
      }));
      const verdict = verdictOf(bytes, { must, goal, atMost: true });
      return { name, bytes, must, goal, verdict, peers: await Promise.all(peerSizes) };
    }),
  );
}
