import { isRewritten, qualified } from "./catalog.js";
import type { Connection } from "./connection.js";
import { OutOfStep } from "./errors.js";
import type { Mirror } from "./mirror.js";
import type { Source } from "./sources.js";

const PAGE_ROWS = 5000;

/** Reads a table into its mirror, as the connection's transaction sees it. */
export async function readSnapshot(
  connection: Connection,
  { table, select, layout }: Source,
  mirror: Mirror,
): Promise<void> {
  if (await isRewritten(connection, table)) {
    throw new OutOfStep(`${qualified(table)} was rewritten as the snapshot began`);
  }
  mirror.beginSnapshot(layout);
  await connection.query(`DECLARE snapshot NO SCROLL CURSOR FOR ${select}`);
  const fetchPage = () => connection.query(`FETCH ${PAGE_ROWS} FROM snapshot`);

  // One page is always on order, so that the server works while we do.
  let next = fetchPage();
  for (let isFull = true; isFull; ) {
    const page = next;
    next = fetchPage();
    const { rows } = await page;
    mirror.load(rows);
    isFull = rows.length === PAGE_ROWS;
  }
  await connection.query("CLOSE snapshot");
}
