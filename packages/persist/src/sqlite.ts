import { mustBe } from "@tendril/core/internal";
import { SqliteConnection, type SqliteDatabase } from "./stores/sqlite-connection.js";
import { createStore, type Store } from "./stores/store.js";

export type { SqliteDatabase };

/**
 * A store in your own open database, from `better-sqlite3` or `node:sqlite`. It makes the tables
 * `tendril_head` and `tendril_rows`, touches no other, changes no setting, and never closes the
 * database. It expects one writer, and does not watch for others.
 *
 * @param database - An open database, which may hold tables of your own too.
 * @example
 * ```ts
 * const saved = await persist({ tasks }, sqliteStore(new Database("planner.db")));
 * ```
 */
export function sqliteStore(database: SqliteDatabase): Store {
  if (typeof database?.prepare !== "function" || typeof database.exec !== "function") {
    const expected = "an open database of better-sqlite3 or node:sqlite";
    throw new TypeError(mustBe("sqliteStore", "database", expected, database));
  }
  return createStore(() => new SqliteConnection(database));
}
