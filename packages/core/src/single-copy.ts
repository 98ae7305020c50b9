const COPIES = Symbol.for("@tendril/core copies");

/** Warns, once in a program, if another copy of this package has been loaded. */
export function countCopy(): void {
  const host = globalThis as { [COPIES]?: number };
  host[COPIES] = (host[COPIES] ?? 0) + 1;
  if (host[COPIES] === 2) {
    console.warn(
      "Two copies of @tendril/core are loaded, and one cannot see the other's changes. Find the second with `npm ls @tendril/core`.",
    );
  }
}
