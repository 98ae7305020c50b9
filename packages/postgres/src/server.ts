// What a replica needs of the server and of its role, whatever its tables.
import { type Connection, quoteName, quoteText } from "./connection.js";
import { hasState, SqlState, setUpError } from "./errors.js";

const OLDEST_VERSION = 15;
const THEN_RESTART = "-- Then restart the server.";

const SESSION_SETTINGS = JSON.stringify({
  // The limits that suit an application's queries would end a snapshot, or the wait for a slot.
  statement_timeout: "0",
  lock_timeout: "0",
  transaction_timeout: "0",
  // The stream ignores policies, so the snapshot must fail rather than obey one.
  row_security: "off",
  // A warning may be the only sign that the stream has skipped changes.
  client_min_messages: "warning",
  // The stream carries a marker as soon as that is on disk, and no standby need be waited for.
  synchronous_commit: "local",
  // If this process hangs or vanishes, the server finds out in about a minute, and drops the slot.
  wal_sender_timeout: "1min",
  idle_in_transaction_session_timeout: "1min",
  idle_session_timeout: "1min",
  tcp_user_timeout: "1min",
  tcp_keepalives_idle: "30",
  tcp_keepalives_interval: "10",
  tcp_keepalives_count: "3",
});

export interface Server {
  /** The major version. */
  version: number;
  role: string;
  database: string;
  walLevel: string;
  isStandby: boolean;
  maxSenders: number;
  maxSlots: number;
  /** The function that writes markers, if the role may not call it. */
  forbiddenMarker: string | null;
}

/** Rejects unless the server can replicate. */
export async function checkServer(connection: Connection): Promise<Server> {
  const [server] = await connection.select<Server>(`
    SELECT current_setting('server_version_num')::int / 10000 AS version,
      session_user AS role,
      current_database() AS database,
      current_setting('wal_level') AS "walLevel",
      pg_is_in_recovery() AS "isStandby",
      current_setting('max_wal_senders')::int AS "maxSenders",
      current_setting('max_replication_slots')::int AS "maxSlots",
      (SELECT oid::regprocedure FROM pg_proc
        WHERE proname = 'pg_logical_emit_message' AND proargtypes[2] = 'text'::regtype
          AND NOT has_function_privilege(oid, 'EXECUTE')) AS "forbiddenMarker"`);
  const { version, walLevel, forbiddenMarker } = server;
  const role = quoteName(server.role);
  if (version < OLDEST_VERSION) {
    throw new Error(`replicate: it needs PostgreSQL ${OLDEST_VERSION} or later, got ${version}`);
  }
  if (server.isStandby) {
    throw new Error("replicate: the server is a standby. Connect to its primary");
  }
  if (walLevel !== "logical") {
    throw setUpError(
      `wal_level must be "logical", got "${walLevel}"`,
      `ALTER SYSTEM SET wal_level = logical; ${THEN_RESTART}`,
    );
  }
  if (server.maxSlots === 0) throw noFreeSlot(server);
  if (forbiddenMarker !== null) {
    throw setUpError(
      `the role ${role} may not write the markers that caughtUp needs`,
      `GRANT EXECUTE ON FUNCTION ${forbiddenMarker} TO ${role};`,
    );
  }
  return server;
}

/** Opens a replication connection. Hosts grant that right in their own ways, so it just tries. */
export async function openSender(connection: Connection, server: Server): Promise<void> {
  try {
    await connection.open();
  } catch (error) {
    const role = quoteName(server.role);
    if (hasState(error, SqlState.insufficientPrivilege)) {
      throw setUpError(`the role ${role} may not replicate`, `ALTER ROLE ${role} REPLICATION;`);
    }
    if (!hasState(error, SqlState.tooManyConnections)) throw error;
    throw setUpError(
      `no replication connection is free, of ${server.maxSenders}`,
      `ALTER SYSTEM SET max_wal_senders = ${server.maxSenders + 10}; ${THEN_RESTART}`,
    );
  }
}

/**
 * Makes a temporary slot, and leaves the connection in a transaction that sees the database just as
 * it was where the slot's stream starts. It waits for the write transactions that are open.
 */
export async function createSlot(sender: Connection, slot: string, server: Server): Promise<void> {
  await sender.query("BEGIN READ ONLY ISOLATION LEVEL REPEATABLE READ");
  try {
    await sender.query(
      `CREATE_REPLICATION_SLOT ${slot} TEMPORARY LOGICAL pgoutput (SNAPSHOT 'use')`,
    );
  } catch (error) {
    throw hasState(error, SqlState.limitExceeded) ? noFreeSlot(server) : error;
  }
}

/** Gives a connection its settings, but for any that the server is too old to have. */
export async function configure(connection: Connection): Promise<void> {
  await connection.query(`
    SELECT set_config(key, value, false) FROM json_each_text(${quoteText(SESSION_SETTINGS)})
    WHERE current_setting(key, true) IS NOT NULL`);
}

function noFreeSlot({ maxSlots }: Server): Error {
  return setUpError(
    `no replication slot is free, of ${maxSlots}`,
    `ALTER SYSTEM SET max_replication_slots = ${maxSlots + 10}; ${THEN_RESTART}`,
  );
}
