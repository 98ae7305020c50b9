import { isDeepStrictEqual } from "node:util";
import { qualified } from "./catalog.js";
import { OutOfStep } from "./errors.js";
import type { Mirror } from "./mirror.js";
import type { Listener } from "./pgoutput.js";
import type { Source } from "./sources.js";

type ChangeListener = Pick<Listener, "relation" | "insert" | "update" | "delete" | "truncate">;

/** Gives each change to its table's mirror, and drops those of the publication's other tables. */
export function routeChanges(
  sources: readonly Source[],
  mirrors: readonly Mirror[],
): ChangeListener {
  const byOid = new Map(sources.map(({ relation }, index) => [relation.oid, mirrors[index]]));
  return {
    relation(found) {
      for (const { relation } of sources) {
        // A table that is renamed keeps its OID, and one that is made anew keeps its name.
        const isOurs = found.oid === relation.oid || qualified(found) === qualified(relation);
        if (isOurs && !isDeepStrictEqual(found, relation)) {
          throw new OutOfStep(`${qualified(relation)} has been altered`);
        }
      }
    },
    insert: (table, row) => byOid.get(table)?.insert(row),
    update: (table, old, row) => byOid.get(table)?.update(old, row),
    delete: (table, old) => byOid.get(table)?.delete(old),
    truncate: (table) => byOid.get(table)?.truncate(),
  };
}
