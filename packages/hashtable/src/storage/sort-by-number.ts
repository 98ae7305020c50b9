const DIGITS = 1 << 16;

/**
 * Sorts slots by a number for each, with `NaN` last and ties in the order given. It is a radix sort
 * on the numbers' bits, which makes no comparison and skips the digits that all of them share.
 */
export function sortByNumber(slots: number[], numberOf: (slot: number) => number): number[] {
  const { length } = slots;
  const bytes = new DataView(new ArrayBuffer(length * 8));
  let order = new Int32Array(length);
  let spare = new Int32Array(length);
  for (let index = 0; index < length; index++) {
    const number = numberOf(slots[index]);
    const at = index * 8;
    bytes.setFloat64(at, Math.abs(number));
    // Bits count up as a number's size does. So the key is 2^63 plus them, or minus for a negative.
    const sign = number < 0 ? -1 : 1;
    const low = Number.isNaN(number) ? 0 : bytes.getInt32(at + 4);
    const high = Number.isNaN(number) ? 2 ** 31 - 1 : bytes.getInt32(at);
    bytes.setInt32(at, (sign * high - (sign < 0 && low !== 0 ? 1 : 0)) ^ (1 << 31));
    bytes.setInt32(at + 4, sign * low);
    order[index] = index;
  }
  for (let at = 6; at >= 0; at -= 2) {
    const starts = new Int32Array(DIGITS + 1);
    for (let index = 0; index < length; index++) starts[bytes.getUint16(index * 8 + at) + 1]++;
    if (starts.includes(length)) continue;
    for (let digit = 1; digit < DIGITS; digit++) starts[digit] += starts[digit - 1];
    for (let place = 0; place < length; place++)
      spare[starts[bytes.getUint16(order[place] * 8 + at)]++] = order[place];
    [order, spare] = [spare, order];
  }
  return slots.map((_, place) => slots[order[place]]);
}
