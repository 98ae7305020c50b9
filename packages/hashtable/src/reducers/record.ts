import { mustBe } from "@tendril/core/internal";
import type { Accumulator, Reducer, Reducers } from "./reducer.js";

type Fields = Record<string, unknown>;

/** Several named reducers, run as one whose result is a record. */
export class RecordReducer<V, R> {
  readonly names: string[];
  private readonly reducers: (Reducer<V, unknown> & { select(value: V, key: unknown): unknown })[];
  /** Copying this gives every record one shape, and makes `__proto__` a field like any other. */
  private readonly blank: Fields;

  constructor(subject: string, reducers: Reducers<V, R>) {
    if (typeof reducers !== "object" || reducers === null || Array.isArray(reducers)) {
      throw new TypeError(mustBe(subject, "reducers", "an object of reducers", reducers));
    }
    this.names = Object.keys(reducers);
    this.reducers = Object.values(reducers);
    this.reducers.forEach((reducer, index) => {
      if (typeof reducer?.select !== "function" || typeof reducer.start !== "function") {
        throw new TypeError(
          mustBe(subject, `reducers.${this.names[index]}`, "a reducer, such as count()", reducer),
        );
      }
    });
    this.blank = Object.fromEntries(this.names.map((name) => [name, undefined]));
  }

  /** Fills `inputs` with what each reducer selects from a row. */
  select(value: V, key: unknown, inputs: unknown[]): void {
    const reducers = this.reducers;
    for (let index = 0; index < reducers.length; index++)
      inputs[index] = reducers[index].select(value, key);
  }

  start(): Accumulator<unknown, unknown>[] {
    return this.reducers.map((reducer) => reducer.start());
  }

  result(state: Accumulator<unknown, unknown>[]): R {
    const record = { ...this.blank };
    for (let index = 0; index < state.length; index++)
      record[this.names[index]] = state[index].result();
    return record as R;
  }
}

/** Whether two records from one reducer hold the same results. */
export function recordsEqual<R>(a: R, b: R): boolean {
  for (const name in a) if (!Object.is(a[name], b[name])) return false;
  return true;
}
