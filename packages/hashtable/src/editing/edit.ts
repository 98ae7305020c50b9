import { untracked } from "@tendril/core";
import { onUndo } from "@tendril/core/internal";
import { ABSENT, type Maybe } from "../storage/absent.js";

/** What an edit makes of a row. `undefined` stands for an absent key, both ways. */
export type RowChange<V> = (row: V | undefined) => V | undefined;

/** What an edit made of a row. If `change` threw, the edit is left out, and the result is the base. */
interface Outcome<V> {
  readonly base: Maybe<V>;
  readonly result: Maybe<V>;
  readonly isLeftOut: boolean;
}

/** One unconfirmed change to a row. */
export class Edit<V> {
  /** Kept so that the edit runs only when its base changes: each run gives its readers a new row. */
  last: Outcome<V>;
  readonly #change: RowChange<V>;

  /** @throws What `change` does. */
  constructor(change: RowChange<V>, base: Maybe<V>) {
    this.#change = change;
    this.last = this.run(base);
  }

  /** @throws What `change` does. */
  run(base: Maybe<V>): Outcome<V> {
    const change = this.#change;
    const result = untracked(() => change(base === ABSENT ? undefined : base));
    return { base, result: result === undefined ? ABSENT : result, isLeftOut: false };
  }

  /** Puts it on another row. */
  rebase(base: Maybe<V>): void {
    const { last } = this;
    try {
      this.last = this.run(base);
    } catch {
      this.last = { base, result: base, isLeftOut: true };
    }
    onUndo(() => {
      this.last = last;
    });
  }
}
