const DIGITS = 1 << 16;

/**
 * Sorts slots by a number for each, with `NaN` last and ties in the order given. It is a radix sort
 * on the numbers' bits, which makes no comparison and skips the digits that all of them share.
 */
export function sortByNumber(slots: number[], numbers: Float64Array): number[] {
  const bytes = new DataView(numbers.buffer);
  let order: Int32Array = new Int32Array(slots.length);
  for (let index = 0; index < order.length; index++) {
    encode(bytes, index * 8, numbers[index]);
    order[index] = index;
  }
  for (let at = 6; at >= 0; at -= 2) order = sortByDigit(order, bytes, at);
  const sorted = slots.slice();
  for (let place = 0; place < order.length; place++) sorted[place] = slots[order[place]];
  return sorted;
}

/** A number's bits count up as its size does. So its code is 2^63 plus them, or minus for a negative. */
function encode(bytes: DataView, at: number, number: number): void {
  bytes.setFloat64(at, Math.abs(number));
  const high = bytes.getInt32(at);
  const low = bytes.getInt32(at + 4);
  if (number >= 0) {
    bytes.setInt32(at, high ^ (1 << 31));
  } else {
    bytes.setInt32(at, number < 0 ? (low === 0 ? -high : ~high) ^ (1 << 31) : -1);
    bytes.setInt32(at + 4, number < 0 ? -low : 0);
  }
}

function sortByDigit(order: Int32Array, bytes: DataView, at: number): Int32Array {
  const { length } = order;
  let same = 1;
  while (same < length && bytes.getUint16(same * 8 + at) === bytes.getUint16(at)) same++;
  if (same >= length) return order;
  const starts = new Int32Array(DIGITS + 1);
  const sorted = new Int32Array(length);
  for (let index = 0; index < length; index++) starts[bytes.getUint16(index * 8 + at) + 1]++;
  for (let digit = 1; digit < DIGITS; digit++) starts[digit] += starts[digit - 1];
  for (let place = 0; place < length; place++)
    sorted[starts[bytes.getUint16(order[place] * 8 + at)]++] = order[place];
  return sorted;
}
