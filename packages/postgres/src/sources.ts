// Finds the tables to follow, and refuses any whose stream would not keep a copy right.
import type { Column, Publication, Table } from "./catalog.js";
import { findPublication, findTable, qualified } from "./catalog.js";
import { type Connection, quoteName } from "./connection.js";
import { hasState, SqlState, setUpError } from "./errors.js";
import { Layout } from "./layout.js";
import type { Settings, Target } from "./options.js";
import type { Relation } from "./pgoutput.js";
import type { Server } from "./server.js";

/** A table of the database that can be followed. */
export interface Source {
  readonly table: Table;
  /** How the stream describes it, for as long as it is not altered. */
  readonly relation: Relation;
  /** The query for the rows and columns that are published. */
  readonly select: string;
  readonly layout: Layout;
}

/** Before this version, the catalog lists generated columns that the stream leaves out. */
const STREAMS_GENERATED_COLUMNS = 18;

/** The source of each target, in their order. In a transaction, the tables stay locked against DDL. */
export async function findSources(
  connection: Connection,
  server: Server,
  { publication: name, targets }: Settings,
): Promise<Source[]> {
  const tables: Table[] = [];
  for (const target of targets) {
    const table = await findTable(connection, name, target.name);
    if (table === undefined) {
      throw new Error(
        `replicate: the database ${quoteName(server.database)} has no table "${target.name}". ` +
          'Give its exact name, without quotes, such as "flights" or "sales.orders"',
      );
    }
    if (tables.some(({ oid }) => oid === table.oid)) {
      throw new TypeError(`replicate: tables names ${qualified(table)} twice`);
    }
    tables.push(table);
  }

  const publication = await findPublication(connection, name);
  checkPublication(publication, name, tables);
  const sources: Source[] = [];
  for (const [index, table] of tables.entries()) {
    checkMembership(table, publication);
    sources.push(await toSource(connection, server, publication, table, targets[index]));
  }
  return sources;
}

function checkPublication(
  publication: Publication | undefined,
  name: string,
  tables: Table[],
): asserts publication is Publication {
  const quoted = quoteName(name);
  const partitioned = tables.find((table) => table.isPartitioned);
  if (publication === undefined) {
    const options = partitioned ? " WITH (publish_via_partition_root = true)" : "";
    throw setUpError(
      `there is no publication ${quoted}`,
      `CREATE PUBLICATION ${quoted} FOR TABLE ${tables.map(qualified).join(", ")}${options};`,
    );
  }
  if (publication.omitted.length > 0) {
    throw setUpError(
      `the publication ${quoted} does not publish ${publication.omitted.join(", ")}`,
      `ALTER PUBLICATION ${quoted} SET (publish = 'insert, update, delete, truncate');`,
    );
  }
  if (partitioned && !publication.isViaRoot) {
    throw setUpError(
      `${qualified(partitioned)} is partitioned, and ${quoted} publishes each partition by itself`,
      `ALTER PUBLICATION ${quoted} SET (publish_via_partition_root = true);`,
    );
  }
}

function checkMembership(table: Table, publication: Publication): void {
  const [name, quoted] = [qualified(table), quoteName(publication.name)];
  for (const part of table.parts.filter(({ isUnlogged }) => isUnlogged)) {
    throw setUpError(
      `${qualified(part)} is unlogged`,
      `ALTER TABLE ${qualified(part)} SET LOGGED;`,
    );
  }
  if (table.publishedAs !== null) {
    throw new Error(
      `replicate: ${quoted} publishes ${name} as part of ${qualified(table.publishedAs)}. ` +
        "Follow that table, or give the partition a publication of its own",
    );
  }
  if (table.columns === null) {
    throw setUpError(
      `${name} is not in the publication ${quoted}`,
      `ALTER PUBLICATION ${quoted} ADD TABLE ${name};`,
    );
  }
}

/** The names of the key's columns, once it is sure that every change in the stream has them. */
function checkKey(table: Table, columns: Column[], publication: Publication): string[] {
  const { primaryKey, filter } = table;
  const name = qualified(table);
  if (primaryKey === null) {
    const column = quoteName(columns[0]?.name ?? "id");
    throw setUpError(
      `${name} has no primary key`,
      `ALTER TABLE ${name} ADD PRIMARY KEY (${column}); -- Or the columns that identify a row.`,
    );
  }
  if (primaryKey.isDeferrable) {
    throw setUpError(
      `the primary key of ${name} is deferrable, so two rows can share a key for a while`,
      `ALTER TABLE ${name} DROP CONSTRAINT ${quoteName(primaryKey.name)}, ` +
        `ADD PRIMARY KEY (${listOf(primaryKey.columns)});`,
    );
  }
  for (const part of table.parts.filter(({ identity }) => identity !== "d" && identity !== "f")) {
    throw setUpError(
      `the replica identity of ${qualified(part)} must be DEFAULT or FULL`,
      `ALTER TABLE ${qualified(part)} REPLICA IDENTITY DEFAULT;`,
    );
  }
  const published = columns.map((column) => column.name);
  const missing = primaryKey.columns.filter((column) => !published.includes(column));
  if (missing.length === 0) return primaryKey.columns;

  const alter = `ALTER PUBLICATION ${quoteName(publication.name)}`;
  const generated = missing.filter((column) => table.generated.includes(column));
  throw setUpError(
    `the stream of ${name} leaves out ${listOf(missing)}, of its primary key`,
    generated.length > 0
      ? `ALTER TABLE ${name} ${generated.map((c) => `ALTER ${quoteName(c)} DROP EXPRESSION`).join(", ")};`
      : `${alter} DROP TABLE ${name}; ${alter} ADD TABLE ${name} ` +
          `(${listOf([...missing, ...published])})${filter === null ? "" : ` WHERE (${filter})`};`,
  );
}

async function toSource(
  connection: Connection,
  server: Server,
  publication: Publication,
  table: Table,
  target: Target,
): Promise<Source> {
  const columns = (table.columns ?? []).filter(
    ({ name }) => server.version >= STREAMS_GENERATED_COLUMNS || !table.generated.includes(name),
  );
  const key = checkKey(table, columns, publication);
  // The rows of a table that inherits from this one are streamed as that table's.
  const select = `SELECT ${listOf(columns.map(({ name }) => name))}
    FROM ${table.isPartitioned ? "" : "ONLY"} ${qualified(table)} WHERE ${table.filter ?? "true"}`;
  const baseTypes = await readBaseTypes(connection, select, table, quoteName(server.role));
  const fields = columns.map(({ name, category }, index) => {
    return { name, category, type: baseTypes[index], parse: connection.parserOf(baseTypes[index]) };
  });
  const layout = new Layout(fields, key);
  layout.requireFindableKeys(target);
  return { table, relation: relationOf(table, columns, key), select, layout };
}

/** The types that `pg` would parse the columns as, if the role may select every row. */
async function readBaseTypes(
  connection: Connection,
  select: string,
  table: Table,
  role: string,
): Promise<number[]> {
  const name = qualified(table);
  if (table.hasPolicies) {
    throw setUpError(
      `row-level security may hide rows of ${name} from the role ${role}`,
      `ALTER ROLE ${role} BYPASSRLS;`,
    );
  }
  try {
    const { fields } = await connection.query(`${select} LIMIT 0`);
    return fields.map((field) => field.dataTypeID);
  } catch (error) {
    if (!hasState(error, SqlState.insufficientPrivilege)) throw error;
    throw setUpError(
      `the role ${role} may not select from ${name}`,
      `GRANT USAGE ON SCHEMA ${quoteName(table.schema)} TO ${role}; GRANT SELECT ON ${name} TO ${role};`,
    );
  }
}

function relationOf(
  { oid, schema, name, parts }: Table,
  columns: Column[],
  key: string[],
): Relation {
  const { identity } = parts[0];
  return {
    oid,
    schema,
    name,
    identity,
    columns: columns.map(({ name, type, modifier }) => {
      return { name, type, modifier, isIdentity: identity === "f" || key.includes(name) };
    }),
  };
}

function listOf(names: string[]): string {
  return names.map(quoteName).join(", ");
}
