import { createRequire } from "node:module";

const require = createRequire(import.meta.url);

/** better-sqlite3 is built for one version of Node, the oldest. Later ones have a driver of their own. */
export const driver = process.versions.node.startsWith("20.") ? "better-sqlite3" : "node:sqlite";

export function openDatabase(path = ":memory:") {
  const module = require(driver);
  return new (module.DatabaseSync ?? module)(path);
}
