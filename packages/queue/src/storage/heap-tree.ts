// A place has four children. That makes the tree half as deep as two would, and their keys lie side
// by side in memory.
export const parentOf = (place: number): number => (place - 1) >> 2;
export const firstChildOf = (place: number): number => (place << 2) + 1;

/** The ranks of this many places, at the top of a heap, stay in the cache. */
const CACHED_PLACES = 2 ** 14;

/** Never read. Keeping what `warm` reads stops the compiler from dropping those reads. */
const warmed = /* @__PURE__ */ new Float64Array(1);

/**
 * Starts to fetch the sixteen ranks from `start` on, which a large heap would otherwise wait for at
 * its next step. JavaScript has no prefetch, so it reads one from each cache line.
 */
export function warm(ranks: Float64Array, start: number, size: number): void {
  if (start < CACHED_PLACES || start + 16 > size) return;
  warmed[0] = ranks[start] + ranks[start + 8] + ranks[start + 15];
}

/** The place of the least of four ranks, or -1 at a tie. A branch here would be a toss-up, so it has none. */
export function leastOfFour(ranks: Float64Array, start: number): number {
  const a = ranks[start];
  const b = ranks[start + 1];
  const c = ranks[start + 2];
  const d = ranks[start + 3];
  if (a === b || c === d) return -1;
  const left = start + +(b < a);
  const right = start + 2 + +(d < c);
  if (ranks[left] === ranks[right]) return -1;
  return left + ((right - left) & -+(ranks[right] < ranks[left]));
}
