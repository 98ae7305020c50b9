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

/** Seeded version 4 UUIDs. */
export function randomUuids(count: number): string[] {
  const random = randomIntegers(3);
  const bytes = Buffer.alloc(16 * count);
  for (let index = 0; index < bytes.length; index += 2) bytes.writeUInt16BE(random(2 ** 16), index);
  const uuids = Array.from({ length: count }, (_, index) => {
    const hex = bytes.toString("hex", 16 * index, 16 * index + 16);
    return `${hex.slice(0, 8)}-${hex.slice(8, 12)}-4${hex.slice(13, 16)}-8${hex.slice(17, 20)}-${hex.slice(20)}`;
  });
  // Parsing gives flat strings, as a server's reply would. Joined ones would be ropes.
  return JSON.parse(JSON.stringify(uuids));
}
