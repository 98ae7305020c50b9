/** The version of the layout, which docs/persistence.md describes. */
export const FORMAT = 1;

export type Kind = "table" | "set" | "value";

/** What a store says of itself. */
export interface Head {
  /** The user's version. */
  readonly version: number;
  /** Each source that it has held. One that `migrate` made for another `persist` has no kind. */
  readonly sources: readonly (readonly [name: string, kind: Kind | null])[];
}

export function headToText({ version, sources }: Head): string {
  return JSON.stringify({ format: FORMAT, version, sources });
}

/** @throws Error if the head is damaged, or in a later format. */
export function headFromText(subject: string, text: string): Head {
  let head: Partial<Head & { format: number }> | null;
  try {
    head = JSON.parse(text);
  } catch {
    throw damagedHead(subject);
  }
  const { format, version, sources } = head ?? {};
  if (typeof format === "number" && format > FORMAT) throw laterFormat(subject, format);
  const isSound =
    format === FORMAT &&
    Number.isSafeInteger(version) &&
    Array.isArray(sources) &&
    sources.every((source) => Array.isArray(source) && typeof source[0] === "string");
  if (!isSound) throw damagedHead(subject);
  return { version: version as number, sources };
}

export function damagedHead(subject: string): Error {
  return new Error(`${subject}: the record of the store's version and sources is damaged`);
}

export function laterFormat(subject: string, format: number): Error {
  return new Error(
    `${subject}: the store is in format ${format}, and this @tendril/persist reads format ${FORMAT}`,
  );
}

export function wasDeleted(subject: string): Error {
  return new Error(`${subject}: the store was deleted after it was loaded. Call persist again`);
}
