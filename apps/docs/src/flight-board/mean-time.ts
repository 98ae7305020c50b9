/** A running mean. A browser's clock is too coarse for one change, so it adds up many. */
export class MeanTime {
  #milliseconds = 0;
  #count = 0;

  add(milliseconds: number, count: number): void {
    this.#milliseconds += milliseconds;
    this.#count += count;
  }

  /** Undefined until something has been timed. */
  get microseconds(): number | undefined {
    return this.#count === 0 ? undefined : (1000 * this.#milliseconds) / this.#count;
  }
}
