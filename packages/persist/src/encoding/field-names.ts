// superjson refuses three names of fields, and forgets that an object had no prototype. So those
// names are stored behind a "~", as is any name that starts with one, and a lone "~" is left free.
const ESCAPE = "~";

/** The field that marks an object with no prototype. */
export const NO_PROTOTYPE = ESCAPE;

// Node 24's JSON.parse can take a name that has an escape for another that it has met before. So
// a name that JSON would escape is stored behind "~%", with those characters as their codes.
const CODED = `${ESCAPE}%`;
const NEEDS_ESCAPE = /["\\\p{Cc}\p{Cs}]/u;
const TO_CODE = /[%"\\\p{Cc}\p{Cs}]/gu;

export function escapeName(name: string): string {
  if (NEEDS_ESCAPE.test(name))
    return CODED + name.replace(TO_CODE, (character) => `%${character.charCodeAt(0)};`);
  const isRefused = name === "__proto__" || name === "constructor" || name === "prototype";
  return isRefused || name.startsWith(ESCAPE) ? ESCAPE + name : name;
}

function unescapeName(name: string): string {
  if (!name.startsWith(CODED)) return name.startsWith(ESCAPE) ? name.slice(1) : name;
  return name.slice(CODED.length).replace(/%(\d+);/g, (_, code) => String.fromCharCode(code));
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
      .map(([name, item]) => [unescapeName(name), restoreNames(item)]),
  );
  return NO_PROTOTYPE in value ? Object.setPrototypeOf(record, null) : record;
}
