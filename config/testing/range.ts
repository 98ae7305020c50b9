/** The numbers from 0 up to `length`, or what `make` makes of each. */
export function range(length: number, make = (index: number): unknown => index): unknown[] {
  return Array.from({ length }, (_, index) => make(index));
}
