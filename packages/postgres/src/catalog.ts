// What the server's catalog says of a publication and its tables.
import { type Connection, quoteName, quoteText } from "./connection.js";

export interface Publication {
  name: string;
  /** The kinds of change that it leaves out. */
  omitted: string[];
  isViaRoot: boolean;
}

export interface Column {
  name: string;
  /** The OID of its own type, which may be a domain. */
  type: number;
  modifier: number;
  /** As `pg_type.typcategory`. */
  category: string;
}

export interface TableName {
  schema: string;
  name: string;
}

/** A table, or one of its partitions. */
export interface Part extends TableName {
  /** As `pg_class.relreplident`. */
  identity: string;
  isUnlogged: boolean;
}

export interface Table extends TableName {
  oid: number;
  isPartitioned: boolean;
  /** Whether row-level security holds the role to its policies. */
  hasPolicies: boolean;
  /** Itself, and then its partitions. */
  parts: Part[];
  primaryKey: { name: string; columns: string[]; isDeferrable: boolean } | null;
  /** The columns that the publication lists, in their order. `null` if it lacks the table. */
  columns: Column[] | null;
  /** The names of its generated columns. */
  generated: string[];
  /** The publication's row filter, as SQL. */
  filter: string | null;
  /** A partitioned table that is published in its place. */
  publishedAs: TableName | null;
}

/** A table's name, as SQL. */
export function qualified({ schema, name }: TableName): string {
  return `${quoteName(schema)}.${quoteName(name)}`;
}

export async function findPublication(
  connection: Connection,
  name: string,
): Promise<Publication | undefined> {
  const [publication] = await connection.select<Publication>(`
    SELECT pubname AS name, pubviaroot AS "isViaRoot",
      ARRAY(SELECT kind
        FROM (VALUES ('insert', pubinsert), ('update', pubupdate), ('delete', pubdelete),
          ('truncate', pubtruncate)) kinds (kind, published)
        WHERE NOT published) AS omitted
    FROM pg_publication WHERE pubname = ${quoteText(name)}::text`);
  return publication;
}

/** The table that a user's name stands for. Any of its dots may be the one after the schema. */
export async function findTable(
  connection: Connection,
  publication: string,
  name: string,
): Promise<Table | undefined> {
  const text = `${quoteText(name)}::text`;
  const [table] = await connection.select<Table>(`
    WITH published AS (
      SELECT * FROM pg_publication_tables WHERE pubname = ${quoteText(publication)}::text)
    SELECT c.oid::int8, n.nspname AS schema, c.relname AS name, p.rowfilter AS filter,
      c.relkind = 'p' AS "isPartitioned",
      row_security_active(c.oid) AS "hasPolicies",
      ARRAY(SELECT attname FROM pg_attribute
        WHERE attrelid = c.oid AND attgenerated <> '') AS generated,
      (SELECT json_agg(json_build_object('schema', nspname, 'name', relname,
          'identity', relreplident, 'isUnlogged', relpersistence <> 'p')
          ORDER BY part.oid <> c.oid)
        FROM pg_class part JOIN pg_namespace ON pg_namespace.oid = relnamespace
        WHERE part.oid IN (SELECT c.oid UNION SELECT relid FROM pg_partition_tree(c.oid))) AS parts,
      (SELECT json_build_object('name', conname, 'isDeferrable', condeferrable, 'columns',
          ARRAY(SELECT attname FROM pg_attribute WHERE attrelid = c.oid AND attnum = ANY (conkey)
            ORDER BY array_position(conkey, attnum)))
        FROM pg_constraint WHERE conrelid = c.oid AND contype = 'p') AS "primaryKey",
      (SELECT json_agg(json_build_object('name', attname, 'type', atttypid::int8,
          'modifier', atttypmod, 'category', typcategory)
          ORDER BY attnum)
        FROM pg_attribute JOIN pg_type ON pg_type.oid = atttypid
        WHERE attrelid = c.oid AND attname = ANY (p.attnames)) AS columns,
      (SELECT json_build_object('schema', schemaname, 'name', tablename)
        FROM pg_partition_ancestors(c.oid) JOIN pg_class root ON root.oid = relid
        JOIN pg_namespace ON pg_namespace.oid = root.relnamespace
        JOIN published ON (schemaname, tablename) = (nspname, root.relname)
        WHERE relid <> c.oid LIMIT 1) AS "publishedAs"
    FROM pg_class c
    JOIN pg_namespace n ON n.oid = c.relnamespace
    LEFT JOIN published p ON (p.schemaname, p.tablename) = (n.nspname, c.relname)
    WHERE c.relkind IN ('r', 'p')
      AND (n.nspname || '.' || c.relname = ${text} OR n.nspname = 'public' AND c.relname = ${text})
    ORDER BY p.pubname IS NULL, c.relname = ${text}, n.nspname
    LIMIT 1`);
  return table;
}

/**
 * Whether the table has been truncated, rewritten or replaced since the transaction's snapshot,
 * which would then find it empty. `pg_class` is read as it was, and the functions say how it is.
 */
export async function isRewritten(connection: Connection, table: Table): Promise<boolean> {
  const { rows } = await connection.query(`
    SELECT FROM pg_class
    WHERE oid IN (SELECT ${table.oid}::oid UNION SELECT relid FROM pg_partition_tree(${table.oid}))
      AND (relfilenode <> coalesce(pg_relation_filenode(oid), 0)
        OR ${quoteText(qualified(table))}::regclass <> ${table.oid}::oid)`);
  return rows.length > 0;
}
