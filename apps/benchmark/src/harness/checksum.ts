/** Adds an integer to a checksum that depends on the order of its items. */
export function fold(sum: number, item: number): number {
  return (Math.imul(sum, 3) + item) | 0;
}

/** The checksum of `count` items: by default, of the integers from 0. */
export function checksum(count: number, itemAt = (index: number): number => index): number {
  let sum = 0;
  for (let index = 0; index < count; index++) sum = fold(sum, itemAt(index));
  return sum;
}
