/** Inputs this large could overflow a partial sum, so they are added as integers, which they are. */
const HUGE = 2 ** 900;
/** Every double is a whole multiple of two to the minus this. */
const FINEST = 1074;

/**
 * The exact sum of a changing collection of doubles, rounded only when it is read.
 *
 * It is held as a few doubles whose bits do not overlap, smallest first: a floating-point expansion,
 * as Shewchuk describes. Adding to one loses nothing, because what each addition rounds away is
 * itself a double, and is kept.
 */
export class ExactSum {
  private readonly parts: number[] = [];
  private length = 0;
  private huge = 0n;
  private nans = 0;
  private infinities = 0;
  private negativeInfinities = 0;

  /** Adds a number if `sign` is 1, or takes out one that was added if it is -1. */
  add(input: number, sign: 1 | -1): void {
    if (!(Math.abs(input) < HUGE)) {
      this.#addExtreme(input, sign);
      return;
    }
    const parts = this.parts;
    let carry = input * sign;
    let kept = 0;
    for (let index = 0; index < this.length; index++) {
      const part = parts[index];
      const sum = carry + part;
      const lost = roundingError(carry, part, sum);
      if (lost !== 0) parts[kept++] = lost;
      carry = sum;
    }
    if (carry !== 0) parts[kept++] = carry;
    this.length = kept;
  }

  value(): number {
    if (this.nans > 0 || (this.infinities > 0 && this.negativeInfinities > 0)) return Number.NaN;
    const sign = this.infinities - this.negativeInfinities;
    if (sign !== 0) return sign * Number.POSITIVE_INFINITY;
    const total = this.huge === 0n ? this.#roundParts() : this.#roundAsInteger();
    // Arithmetic boxes even a small whole number, and V8 would then box each field that it is put in.
    return (total | 0) === total ? total | 0 : total;
  }

  #addExtreme(input: number, sign: 1 | -1): void {
    if (Number.isFinite(input)) this.huge += BigInt(input * sign);
    else if (input > 0) this.infinities += sign;
    else if (input < 0) this.negativeInfinities += sign;
    else this.nans += sign;
  }

  #roundParts(): number {
    const parts = this.parts;
    let total = 0;
    for (let index = this.length - 1; index >= 0; index--) {
      const sum = total + parts[index];
      const lost = roundingError(total, parts[index], sum);
      total = sum;
      if (lost === 0) continue;
      // The parts below are too small to matter, unless this was a tie, which they then break.
      const neighbour = total + 2 * lost;
      const leansOver = index > 0 && parts[index - 1] > 0 === lost > 0;
      return leansOver && neighbour - total === 2 * lost ? neighbour : total;
    }
    return total;
  }

  #roundAsInteger(): number {
    let total = this.huge << BigInt(FINEST);
    for (let part of this.parts.slice(0, this.length)) {
      let shift = FINEST;
      for (; !Number.isInteger(part); shift--) part *= 2;
      total += BigInt(part) << BigInt(shift);
    }
    const size = total < 0n ? -total : total;
    const dropped = Math.max(0, size.toString(2).length - 64);
    let top = size >> BigInt(dropped);
    // Any dropped bit must still break a tie.
    if (top << BigInt(dropped) !== size) top |= 1n;
    return Number(total < 0n ? -top : top) * 2 ** (dropped - FINEST);
  }
}

/** Exactly what `sum`, the rounded `a + b`, is short of the true sum. */
function roundingError(a: number, b: number, sum: number): number {
  const fromB = sum - a;
  return a - (sum - fromB) + (b - fromB);
}
