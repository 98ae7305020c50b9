import { mkdtempSync, readFileSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { createServer, createServerModuleRunner } from "vite";
import { expect, onTestFinished, test, vi } from "vitest";
import shared from "../../../config/vitest.js";

const manual = readFileSync(new URL("../../../docs/frameworks.md", import.meta.url), "utf8");
const sample = (name) => manual.split(`\`\`\`ts [${name}]\n`)[1].split("```")[0];

/** Runs `queries` under Vite, and edits it twice. Gives how many of its filters then see a new row. */
async function filtersAfterEdits(queries, use = "") {
  const root = realpathSync(mkdtempSync(join(tmpdir(), "tendril-hot-")));
  onTestFinished(() => rmSync(root, { recursive: true }));
  const log = vi.spyOn(console, "log").mockImplementation(() => {});
  // Each server loads a copy of core of its own, which would be warned of.
  vi.spyOn(console, "warn").mockImplementation(() => {});
  onTestFinished(() => vi.restoreAllMocks());
  const write = (name, code) => writeFileSync(join(root, name), code);
  write("store.ts", `${sample("store.ts")} export const runs = [];`);
  write("queries.ts", queries);
  write(
    "component.ts",
    `import { long } from "./queries.js"; import { runs } from "./store.js";
    runs.push(long); ${use}; import.meta.hot.accept();`,
  );

  const server = await createServer({
    root,
    configFile: false,
    logLevel: "silent",
    resolve: shared.resolve,
    optimizeDeps: { noDiscovery: true },
    server: { middlewareMode: true, ws: false, watch: null },
  });
  onTestFinished(() => server.close());
  const runner = createServerModuleRunner(server.environments.ssr, { hmr: { logger: false } });
  onTestFinished(() => runner.close());
  await runner.import("/component.ts");
  const { runs, tasks } = await runner.import("/store.ts");

  for (const edit of [1, 2]) {
    write("queries.ts", `${queries}\nexport const edit = ${edit};`);
    server.watcher.emit("change", join(root, "queries.ts"));
    await vi.waitUntil(() => runs.length > edit, { timeout: 60_000, interval: 5 });
  }
  await new Promise((resolve) => setTimeout(resolve, 5));
  const hours = vi.fn(() => 9);
  log.mockClear();
  tasks.set(9, Object.defineProperty({}, "hours", { get: hours }));
  return { filters: hours.mock.calls.length, effects: log.mock.calls.length };
}

const imports = `
  import { onDemand } from "@tendril/core";
  import { filter } from "@tendril/hashtable";
  import { tasks } from "./store.js";`;
const query = "filter(tasks, (task) => task.hours >= 3)";

test("the manual's lines leave one view and one effect running", async () => {
  expect(await filtersAfterEdits(sample("queries.ts"))).toEqual({ filters: 1, effects: 1 });
});

test("with dispose in their place, each edit leaks a view", async () => {
  const queries = `${imports} export const long = ${query}; import.meta.hot.dispose(() => long.stop());`;
  expect(await filtersAfterEdits(queries)).toMatchObject({ filters: 3 });
});

test("an onDemand needs no such lines", async () => {
  const queries = `${imports} export const long = onDemand(() => ${query}, { keepFor: 0 });`;
  const use = "import.meta.hot.dispose(long.subscribe(() => {}))";
  expect(await filtersAfterEdits(queries, use)).toMatchObject({ filters: 1 });
});
