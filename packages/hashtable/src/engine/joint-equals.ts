import type { Equals, Table } from "../tracking/table.js";

/** How the values of several tables compare: by their `equals` if they have the same, or else by identity. */
export class JointEquals<V> {
  #shared: Equals<V> | undefined;
  #isFirst = true;
  /** Whether a table has found a value unequal to itself, as it does if its rows are changed in place. */
  #isMutable = false;

  readonly equals: Equals<V> = (a, b) =>
    this.#shared === undefined ? !this.#isMutable && Object.is(a, b) : this.#shared(a, b);

  /** Takes account of a value, and of the table that it comes from. */
  meet<K>(table: Table<K, V>, value: V): void {
    this.#shared = this.#isFirst || this.#shared === table.equals ? table.equals : undefined;
    this.#isFirst = false;
    this.#isMutable ||= !table.areSame(value, value);
  }
}
