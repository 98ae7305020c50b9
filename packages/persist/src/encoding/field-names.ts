// superjson refuses three names of fields, and forgets that an object had no prototype. So those
// names are stored behind a "~", as is any name that starts with one, and a lone "~" is left free.
const ESCAPE = "~";

/** The field that marks an object with no prototype. */
export const NO_PROTOTYPE = ESCAPE;

export function escapeName(name: string): string {
  const isRefused = name === "__proto__" || name === "constructor" || name === "prototype";
  return isRefused || name.startsWith(ESCAPE) ? ESCAPE + name : name;
}

/** Whether some JSON could hold an escaped name. */
export function mayHaveEscapes(json: string): boolean {
  return json.includes(`"${ESCAPE}`);
}

/** A copy of a stored value, with its fields' own names. */
export function restoreNames(value: unknown): unknown {
  if (typeof value !== "object" || value === null) return value;
  if (Array.isArray(value)) return value.map(restoreNames);
  if (value instanceof Set) return new Set(Array.from(value, restoreNames));
  if (value instanceof Map) {
    return new Map(Array.from(value, ([key, item]) => [restoreNames(key), restoreNames(item)]));
  }
  if (Object.getPrototypeOf(value) !== Object.prototype) return value;
  // `fromEntries` defines its fields, where assigning to `__proto__` would set the prototype.
  const record = Object.fromEntries(
    Object.entries(value)
      .filter(([name]) => name !== NO_PROTOTYPE)
      .map(([name, item]) => [name.startsWith(ESCAPE) ? name.slice(1) : name, restoreNames(item)]),
  );
  return NO_PROTOTYPE in value ? Object.setPrototypeOf(record, null) : record;
}
