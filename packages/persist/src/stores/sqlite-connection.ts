import { damagedHead, type Head, headFromText, headToText, wasDeleted } from "./head.js";
import type { Connection, Delta, Exchange, Reading, TextRow } from "./store.js";

/** What `sqliteStore` needs of a database. Those of `better-sqlite3` and `node:sqlite` have it. */
export interface SqliteDatabase {
  /**
   * Runs statements that take no parameters.
   *
   * @param sql One or more SQL statements.
   */
  exec(sql: string): unknown;
  /**
   * Compiles a statement.
   *
   * @param sql One SQL statement, with `?` for each parameter.
   */
  prepare(sql: string): {
    /** Runs it for its effect. */
    run(...parameters: string[]): unknown;
    /** Runs it for its rows. */
    all(...parameters: string[]): unknown[];
  };
}

const SUBJECT = "sqliteStore";

// A new row's id is above all others, and an index lists equal entries by id. So rows load in
// their order, with no sorting.
const SCHEMA = `
  CREATE TABLE IF NOT EXISTS tendril_head (id INTEGER PRIMARY KEY, head TEXT NOT NULL);
  CREATE TABLE IF NOT EXISTS tendril_rows (
    id INTEGER PRIMARY KEY, source TEXT NOT NULL, key TEXT NOT NULL, value TEXT NOT NULL
  );
  CREATE UNIQUE INDEX IF NOT EXISTS tendril_rows_by_key ON tendril_rows (source, key);
  CREATE INDEX IF NOT EXISTS tendril_rows_in_order ON tendril_rows (source);
`;
const FIND_TABLES = "SELECT name FROM sqlite_master WHERE name IN ('tendril_head', 'tendril_rows')";
const FIND_ROW = "SELECT id FROM tendril_rows LIMIT 1";
const READ_HEAD = "SELECT head FROM tendril_head WHERE id = 1";
const WRITE_HEAD = "INSERT OR REPLACE INTO tendril_head (id, head) VALUES (1, ?)";
const READ_ROWS = "SELECT key, value FROM tendril_rows WHERE source = ? ORDER BY id";
const DELETE_ROWS = "DELETE FROM tendril_rows WHERE source = ?";
const DELETE_ROW = "DELETE FROM tendril_rows WHERE source = ? AND key = ?";
const WRITE_ROW = `INSERT INTO tendril_rows (source, key, value) VALUES (?, ?, ?)
  ON CONFLICT (source, key) DO UPDATE SET value = excluded.value`;

/** The text of the head. With one writer, nothing else can change unseen. */
type Mark = string | undefined;

export class SqliteConnection implements Connection<Mark> {
  readonly #statements = new Map<string, ReturnType<SqliteDatabase["prepare"]>>();

  constructor(private readonly database: SqliteDatabase) {}

  async read(choose: (head: Head) => readonly string[]): Promise<Reading & { mark: Mark }> {
    // Unlike BEGIN, a savepoint also works inside a transaction of the user's.
    const release = "RELEASE tendril_read";
    return this.#between("SAVEPOINT tendril_read", release, release, () => {
      const mark = this.#findHead();
      if (mark === undefined) return { head: undefined, deltas: [], mark };
      const head = headFromText(SUBJECT, mark);
      const deltas = choose(head).map((source) => {
        const written = this.#statement(READ_ROWS).all(source) as TextRow[];
        return { source, complete: true, deleted: [], written };
      });
      return { head, deltas, mark };
    });
  }

  async exchange({ since, plan }: Exchange<Mark>): Promise<Mark> {
    // Inside a transaction of the user's this fails, as it should: they could still roll it back.
    return this.#between("BEGIN IMMEDIATE", "COMMIT", "ROLLBACK", () => {
      if (since === undefined) this.database.exec(SCHEMA);
      const mark = this.#readHead();
      if (mark === undefined && since !== undefined) throw wasDeleted(SUBJECT);
      const write = plan(
        mark === since ? undefined : { head: headFromText(SUBJECT, mark as string), deltas: [] },
      );
      for (const delta of write?.deltas ?? []) this.#write(delta);
      if (write?.head === undefined) return mark;
      const text = headToText(write.head);
      this.#statement(WRITE_HEAD).run(text);
      return text;
    });
  }

  close(): void {
    this.#statements.clear();
  }

  /** The head of a database that may be new. Rows with no head must not be taken for a new store. */
  #findHead(): Mark {
    const tables = this.#statement(FIND_TABLES).all().length;
    if (tables === 0) return undefined;
    if (tables === 1) throw new Error(`${SUBJECT}: tendril_head or tendril_rows is missing`);
    const head = this.#readHead();
    if (head === undefined && this.#statement(FIND_ROW).all().length > 0)
      throw damagedHead(SUBJECT);
    return head;
  }

  #readHead(): Mark {
    return (this.#statement(READ_HEAD).all() as { head: string }[])[0]?.head;
  }

  #write({ source, complete, deleted, written }: Delta): void {
    if (complete) this.#statement(DELETE_ROWS).run(source);
    for (const key of deleted) this.#statement(DELETE_ROW).run(source, key);
    for (const { key, value } of written) this.#statement(WRITE_ROW).run(source, key, value);
  }

  #between<T>(begin: string, commit: string, abandon: string, run: () => T): T {
    this.#statement(begin).run();
    try {
      const result = run();
      this.#statement(commit).run();
      return result;
    } catch (error) {
      try {
        this.database.exec(abandon);
      } catch {
        // After some errors, such as a full disk, SQLite has rolled back by itself.
      }
      throw error;
    }
  }

  #statement(sql: string): ReturnType<SqliteDatabase["prepare"]> {
    let statement = this.#statements.get(sql);
    if (statement === undefined) {
      statement = this.database.prepare(sql);
      this.#statements.set(sql, statement);
    }
    return statement;
  }
}
