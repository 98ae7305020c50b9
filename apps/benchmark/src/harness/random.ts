/** A seeded source of integers from 0 up to `bound`, so that every process gets the same inputs. */
export function randomIntegers(seed = 1): (bound: number) => number {
  let state = Math.imul(seed, 0x9e3779b1) || 1;
  return (bound) => {
    state ^= state << 13;
    state ^= state >>> 17;
    state ^= state << 5;
    return (state >>> 1) % bound;
  };
}
