/** The stream alone cannot say what the tables should hold. A new snapshot can. */
export class OutOfStep extends Error {
  constructor(cause: string) {
    super(`replicate: ${cause}, so a new snapshot is needed`);
  }
}

/** A row cannot be put in its table. A new snapshot would meet it again, so the replica closes. */
export class RowError extends Error {}

/** A fault in how the database is set up, with the SQL that mends it on a line of its own. */
export function setUpError(fault: string, mend: string): Error {
  return new Error(`replicate: ${fault}. To mend it, run:\n${mend}`);
}

/** The SQLSTATE codes that stand for a fault in the set-up. */
export const SqlState = {
  insufficientPrivilege: "42501",
  tooManyConnections: "53300",
  limitExceeded: "53400",
  missingPrerequisite: "55000",
} as const;

export function hasState(error: unknown, state: string): boolean {
  return error instanceof Error && "code" in error && error.code === state;
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
