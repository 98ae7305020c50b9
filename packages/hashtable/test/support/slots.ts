import fc from "fast-check";
import { range } from "#testing/range";

/** Evenly spaced slots: few or many, dense or sparse, low or far out. */
export const slotRuns = fc
  .tuple(
    fc.oneof(fc.nat(40), fc.nat(3000), fc.nat(60_000)),
    fc.constantFrom(1, 3, 20, 100, 700),
    fc.constantFrom(1, 1, 2, 50),
  )
  .map(([start, length, stride]) => range(length, (index) => start + index * stride));

/** Closes up some slots, of which those in `dropped` have gone. */
export function renumberingOf(slots, dropped = []) {
  const gone = new Set(dropped);
  const inOrder = [...slots].sort((a, b) => a - b);
  const moved = new Int32Array((inOrder.at(-1) ?? -1) + 1).fill(-1);
  for (const [to, slot] of inOrder.filter((slot) => !gone.has(slot)).entries()) moved[slot] = to;
  return moved;
}
