const LONGEST_QUOTE = 100;

/** A short account of a key. Unlike core's `describe`, it shows contents, since they name the row. */
function show(value: unknown): string {
  const text = spell(value);
  return text.length > LONGEST_QUOTE ? `${text.slice(0, LONGEST_QUOTE)}…` : text;
}

function spell(value: unknown): string {
  if (typeof value === "bigint") return `${value}n`;
  if (typeof value === "function") return "a function";
  if (typeof value !== "object" && typeof value !== "string") return String(value);
  try {
    return JSON.stringify(value, (_, item) => (typeof item === "bigint" ? `${item}n` : item)) ?? "";
  } catch {
    return "an object";
  }
}

export function cannotSave(source: string, key: unknown, cause: unknown): Error {
  return explain(`cannot save key ${show(key)} of ${JSON.stringify(source)}`, cause);
}

/** @param keyText - The key as it is stored, since that may be the damaged part. */
export function cannotLoad(source: string, keyText: string, cause: unknown): Error {
  return explain(`cannot load key ${keyText} of ${JSON.stringify(source)}`, cause);
}

function explain(where: string, cause: unknown): Error {
  const Kind = cause instanceof TypeError ? TypeError : Error;
  return new Kind(`persist: ${where}: ${toError(cause).message}`, { cause });
}

/** What was thrown, as an error. One from another realm is not an `instanceof Error`. */
export function toError(thrown: unknown): Error {
  return typeof (thrown as Error | undefined)?.message === "string"
    ? (thrown as Error)
    : new Error(show(thrown), { cause: thrown });
}
