// Rewrites the figures and charts of the docs from the results of a full run.
import { existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { readFullResults } from "../harness/results.js";
import { renderReport } from "./render.js";

const root = fileURLToPath(new URL("../../../..", import.meta.url));
const read = (path: string): string =>
  existsSync(join(root, path)) ? readFileSync(join(root, path), "utf8") : "";

for (const [path, contents] of Object.entries(renderReport(readFullResults(), read))) {
  mkdirSync(dirname(join(root, path)), { recursive: true });
  writeFileSync(join(root, path), contents);
  console.log(`Wrote ${path}`);
}
