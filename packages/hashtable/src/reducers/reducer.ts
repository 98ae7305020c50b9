/** The running state of one {@link Reducer} for one group. Its methods run untracked. */
export interface Accumulator<Result, Input> {
  /**
   * Takes in a row's input.
   *
   * @param input What the reducer's `select` gave for the row.
   */
  add(input: Input): void;
  /**
   * Takes out an input that `add` was given earlier.
   *
   * @param input What the reducer's `select` gave for the row.
   */
  remove(input: Input): void;
  /** The result for the inputs that are in. Results are compared with `Object.is`. */
  result(): Result;
}

/** A way to fold rows into one result, and to take a row out again without starting over. */
export interface Reducer<V, Result, Input = unknown> {
  /**
   * What a row contributes. It is tracked per row, and the view remembers what it gave.
   *
   * @param value The row's value.
   */
  select(value: V): Input;
  /** Makes the state for one group. */
  start(): Accumulator<Result, Input>;
}

/** A reducer for each field of the record `R`. */
export type Reducers<V, R> = { [Name in keyof R]: Reducer<V, R[Name]> };
